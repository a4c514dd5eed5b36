# @package _global_
language: it
