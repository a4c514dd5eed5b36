# @package _global_
language: fr
