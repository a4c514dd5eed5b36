# @package _global_
language: es-419
