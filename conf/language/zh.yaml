# @package _global_
language: zh
