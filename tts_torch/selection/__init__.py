"""From targets to the recorded units that speak them best."""
