# @package _global_
language: ru
