# @package _global_
language: ca
