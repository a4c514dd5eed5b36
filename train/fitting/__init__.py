"""What is fitted by gradient: the acoustic network and the cost weights."""
