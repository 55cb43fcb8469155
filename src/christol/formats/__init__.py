"""Files and pictures. A module here imports its optional package only when it is used."""
