"""One module for each command of `crowdpath.cli`."""
