# @package _global_
language: en
