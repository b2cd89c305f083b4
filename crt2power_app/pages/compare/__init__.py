"""The Compare methods tab: the numerical study, on any grid."""
