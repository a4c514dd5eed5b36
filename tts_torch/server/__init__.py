"""The HTTP and Wyoming server behind `tts-torch serve`."""
