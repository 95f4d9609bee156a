"""Each browser's project on the server, and the jobs that change it."""
