"""Whose work this is."""

from crt2power_core import __version__

SOFTWARE = f"crt2power for Python {__version__}"
TESTS = "Owen, Li, Liu and Spiegelman (2026)"
PAPER = (
    "Owen MA, Li F, Liu R, Spiegelman D. A comparison of methods for designing hybrid type 2 "
    "cluster-randomized trials with continuous effectiveness and implementation endpoints. 2026."
)
PERIODS = "Davis-Plourde, Taljaard and Li (2023)"
PERIODS_PAPER = (
    "Davis-Plourde K, Taljaard M, Li F. Power analyses for stepped wedge designs with multivariate "
    "continuous outcomes. Statistics in Medicine, 2023."
)
UNEQUAL_SIZES_DOI = "10.1111/biom.13692"
UNEQUAL_SIZES = f"Yang, Moerbeek, Taljaard and Li (2023, doi:{UNEQUAL_SIZES_DOI})"
USUAL_ICCS_DOI = "10.1016/j.jclinepi.2003.12.013"
USUAL_ICCS = "Adams and others (2004)"
DIABETES_ICCS_DOI = "10.1186/1471-2288-6-20"
DIABETES_ICCS = "Littenberg and MacLean (2006)"
R_PACKAGE_CRAN = "https://cran.r-project.org/package=crt2power"
R_PACKAGE_SOURCE = "https://github.com/melodyaowen/crt2power"
