"""The Sensitivity view: how the result moves with the inputs."""
