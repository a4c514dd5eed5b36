"""The cached stages that turn a corpus into aligned speech, and the publishing of a voice."""
