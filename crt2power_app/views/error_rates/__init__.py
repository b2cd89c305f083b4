"""The Error rates view: formula against simulation, for one trial."""
