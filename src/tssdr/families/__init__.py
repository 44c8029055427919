"""Every method behind one interface on arrays, which Python, the command line and studies share."""
