# @package _global_
language: es
