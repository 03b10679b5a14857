"""The jobs that Python and the command line share, one function for each."""
