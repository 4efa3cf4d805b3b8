"""The methods that semicut is compared with."""
