"""The entry that `shiny run` and the hosts look for."""

from crt2power_app.application import Application

app = Application()
