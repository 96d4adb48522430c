"""The one table of references, which feeds ``attrs["references"]`` and the methods paragraph.

Each name below is the text of a full reference. A ``references`` attribute is a list of clauses,
separated by semicolons, and :func:`cited` finds the entries in it again. Our copies of the four
Chinese papers show no journal or year of print. docs/validation.md says which of the others we
have at second hand.
"""

from typing import NamedTuple


class Reference(NamedTuple):
    """One entry of the table."""

    short: str  # for running text, in brackets
    full: str
    marks: tuple[str, ...]  # other words that cite it, as in the source of a saved estuary


TABLE: list[Reference] = []


def _entry(short: str, full: str, *marks: str) -> str:
    TABLE.append(Reference(short, full, marks))
    return full


def cited(text: str) -> list[Reference]:
    """The entries that a ``references`` attribute or an estuary's source cites, in table order."""
    return [each for each in TABLE if any(words in text for words in (each.full, *each.marks))]


def joined(*texts: str) -> str:
    """Several ``references`` attributes as one, with each clause once."""
    clauses = (clause for text in texts for clause in text.split("; "))
    return "; ".join(dict.fromkeys(filter(None, clauses)))


def in_full(text: str) -> str:
    """A text, followed by the full reference of whatever it only mentions."""
    return joined(text, *(each.full for each in cited(text) if each.full not in text))


# TEOS-10 and the standards before it

TEOS10_MANUAL = _entry(
    "IOC et al. 2010",
    "IOC, SCOR and IAPSO (2010): The international thermodynamic equation of seawater - 2010: "
    "Calculation and use of thermodynamic properties. Intergovernmental Oceanographic "
    "Commission, Manuals and Guides No. 56, UNESCO, 196 pp",
)
GSW_TOOLBOX = _entry(
    "McDougall and Barker 2011",
    "McDougall, T. J. and P. M. Barker (2011): Getting started with TEOS-10 and the Gibbs "
    "Seawater (GSW) Oceanographic Toolbox. SCOR/IAPSO WG127, 28 pp, ISBN 978-0-646-55621-5",
)
ANOMALY_ATLAS = _entry(
    "McDougall et al. 2012",
    "McDougall, T. J., D. R. Jackett, F. J. Millero, R. Pawlowicz and P. M. Barker (2012): "
    "A global algorithm for estimating Absolute Salinity. Ocean Science 8, 1123-1134",
)
BALTIC_FORMULA = _entry(
    "Feistel et al. 2010",
    "Feistel, R., S. Weinreben, H. Wolf, S. Seitz, P. Spitzer, B. Adel, G. Nausch, B. Schneider "
    "and D. G. Wright (2010): Density and Absolute Salinity of the Baltic Sea 2006-2009. "
    "Ocean Science 6, 3-24",
    "the Baltic formula of TEOS-10",
)
POLYNOMIAL_75 = _entry(
    "Roquet et al. 2015",
    "Roquet, F., G. Madec, T. J. McDougall and P. M. Barker (2015): Accurate polynomial "
    "expressions for the density and specific volume of seawater using the TEOS-10 standard. "
    "Ocean Modelling 90, 29-43",
)
UNESCO_44 = _entry(  # which states both PSS-78 and EOS-80
    "Fofonoff and Millard 1983",
    "Fofonoff, P. and R. C. Millard Jr. (1983): Algorithms for computation of fundamental "
    "properties of seawater. UNESCO Technical Papers in Marine Science 44, 53 pp",
)
LOW_SALINITIES = _entry(
    "Hill et al. 1986",
    "Hill, K. D., T. M. Dauphinee and D. J. Woods (1986): The extension of the Practical Salinity "
    "Scale 1978 to low salinities. IEEE Journal of Oceanic Engineering 11, 109-112",
)
OXYGEN = _entry(
    "Garcia and Gordon 1992",
    "Garcia, H. E. and L. I. Gordon (1992): Oxygen solubility in seawater: Better fitting "
    "equations. Limnology and Oceanography 37, 1307-1312",
)
SPICINESS = _entry(
    "McDougall and Krzysik 2015",
    "McDougall, T. J. and O. A. Krzysik (2015): Spiciness. Journal of Marine Research 73, 141-152",
)

# The four papers

CHEN_DENSITY = _entry(
    "Chen et al., accepted 1991",
    "Chen Guohua, Hu Bolu, Zhang Lijun, Ji Rong and Jin Jiancheng: "
    "Density of Changjiang River estuary seawater (accepted 1991)",
)
CHEN_SURFACE_TENSION = _entry(
    "Chen et al., accepted 1993",
    "Chen Guohua, She Jingzeng, Guo Ling and Zhang Lijun: "
    "Study on the surface tension of seawater (accepted 1993)",
)
WANG_JIANG = _entry(
    "Wang and Jiang, undated",
    "Wang Fu'an and Jiang Denggao: Surface tension and temperature of dilute aqueous "
    "fatty alcohols and acids (in Chinese)",
)
QU_LI = _entry(
    "Qu and Li, undated",
    "Qu Xiuhua and Li Yao: A new empirical formula for surface tension against "
    "surfactant concentration (in Chinese)",
)

# Surface tension

IAPWS_WATER = _entry(
    "IAPWS R1-76",
    "IAPWS R1-76 (2014): Revised Release on Surface Tension of Ordinary Water Substance",
)
IAPWS_SEAWATER = _entry(
    "IAPWS G14-19", "IAPWS G14-19: Guideline on the Surface Tension of Seawater"
)
NAYAR = _entry(
    "Nayar et al. 2014",
    "Nayar, K. G., D. Panchanathan, G. H. McKinley and J. H. Lienhard V (2014): Surface tension "
    "of seawater. Journal of Physical and Chemical Reference Data 43, 043103",
)
SHARQAWY = _entry(
    "Sharqawy et al. 2010",
    "Sharqawy, M. H., J. H. Lienhard V and S. M. Zubair (2010): Thermophysical properties of "
    "seawater: a review of existing correlations and data. Desalination and Water Treatment 16, "
    "354-380",
)

# Water chemistry, and the analyses behind the presets

NUTRIENTS = _entry(
    "Pawlowicz et al. 2011",
    "Pawlowicz, R., D. G. Wright and F. J. Millero (2011): The effects of biogeochemical "
    "processes on oceanic conductivity/salinity/density relationships and the characterization "
    "of real seawater. Ocean Science 7, 363-387",
)
_entry(
    "Pawlowicz 2015",
    "Pawlowicz, R. (2015): The Absolute Salinity of seawater diluted by riverwater. "
    "Deep-Sea Research I 101, 71-79",
    "ions by PHREEQC",
    "PHREEQC from the major ions",
)
PHREEQC = _entry(
    "Parkhurst and Appelo 2013",
    "Parkhurst, D. L. and C. A. J. Appelo (2013): Description of input and examples for PHREEQC "
    "version 3. U.S. Geological Survey Techniques and Methods, book 6, chapter A43, 497 pp",
    "PHREEQC",
)
_entry(
    "Gaillardet et al. 1999",
    "Gaillardet, J., B. Dupré, P. Louvat and C. J. Allègre (1999): Global silicate weathering and "
    "CO2 consumption rates deduced from the chemistry of large rivers. Chemical Geology 159, 3-30",
    "Gaillardet et al. (1999)",
)
_entry(
    "Meybeck and Ragu 1998",
    "Meybeck and Ragu (1998): GEMS-GLORI river analyses, as given in Müller et al. (2021), "
    "GloRiSe 1.1, github.com/GerritMuller/GloRiSe",
    "Meybeck and Ragu (1998)",
)
_entry(
    "ECCC data",
    "Environment and Climate Change Canada: Water quality of the Fraser River at Hope, 2000-2017, "
    "as given in github.com/bcgov/wqbc",
    "ECCC's samples",
)
_entry(
    "UKCEH data",
    "UKCEH Thames Initiative: Water chemistry of the Thames at Runnymede, 2009-2013, as given in "
    "github.com/ImperialCollegeLondon/wsi",
    "UKCEH's samples",
)
_entry(
    "USGS data",
    "U.S. Geological Survey: Alkalinity and conductivity of coastal rivers, as compiled in "
    "github.com/srpacella/NEAA",
    "the USGS's samples",
)
_entry(
    "US EPA data",
    "U.S. Environmental Protection Agency: National Rivers and Streams Assessment 2013-14, as "
    "given in github.com/MFEh2o/TPchloro",
    "the EPA's survey",
)
_entry(
    "IEP data",
    "Interagency Ecological Program: Environmental Monitoring Program, 2019-2022, as given in "
    "github.com/InteragencyEcologicalProgram/discretewq",
    "the IEP's samples",
)
_entry(
    "Li, undated",
    "Li, X. S.: Data for 'A neural network-based estimate of the seasonal variability of total "
    "alkalinity in the East China Sea shelf', github.com/873927345/total-alkalinity",
    "Li's bottles",
)

ALKALINITY_RULE = "gsw-coastal's rule, which is fitted to mixing curves computed by PHREEQC"

# What each of gsw's functions rests on

TEOS10 = joined(TEOS10_MANUAL, GSW_TOOLBOX)
PSS78 = joined(UNESCO_44, LOW_SALINITIES, GSW_TOOLBOX)
EOS80 = f"EOS-80, as in {UNESCO_44}"

# We followed the calls in gsw's C code, since its docstrings cite the polynomial too widely.
_BY_POLYNOMIAL = """
    rho sigma0 sigma1 sigma2 sigma3 sigma4 specvol specvol_anom_standard specvol_SSO_0 sound_speed
    alpha beta alpha_on_beta rho_alpha_beta specvol_alpha_beta kappa cabbeling thermobaric
    rho_first_derivatives rho_first_derivatives_wrt_enthalpy
    rho_second_derivatives rho_second_derivatives_wrt_enthalpy
    specvol_first_derivatives specvol_first_derivatives_wrt_enthalpy
    specvol_second_derivatives specvol_second_derivatives_wrt_enthalpy
    enthalpy enthalpy_SSO_0 enthalpy_diff dynamic_enthalpy internal_energy
    enthalpy_first_derivatives enthalpy_second_derivatives
    SA_from_rho CT_from_enthalpy CT_from_rho CT_maxdensity p_from_z z_from_p grav
    melting_ice_SA_CT_ratio_poly melting_ice_equilibrium_SA_CT_ratio_poly
    melting_seaice_SA_CT_ratio_poly melting_seaice_equilibrium_SA_CT_ratio_poly
    frazil_ratios_adiabatic_poly Nsquared Turner_Rsubrho IPV_vs_fNsquared_ratio
    geo_strf_dyn_height geo_strf_steric_height
"""
_OF_GSW = {
    name: references
    for names, references in {
        _BY_POLYNOMIAL: joined(TEOS10, POLYNOMIAL_75),
        "SAAR Fdelta deltaSA_atlas": joined(TEOS10, ANOMALY_ATLAS),
        "SA_from_SP_Baltic SP_from_SA_Baltic": joined(TEOS10, BALTIC_FORMULA),
        "SP_from_C C_from_SP SP_salinometer Hill_ratio_at_SP2": PSS78,
        "O2sol O2sol_SP_pt": joined(TEOS10, OXYGEN),
        "spiciness0 spiciness1 spiciness2": joined(TEOS10, SPICINESS),
    }.items()
    for name in names.split()
}


def of_gsw(name: str) -> str:
    """The ``references`` attribute for a function of gsw."""
    return _OF_GSW.get(name, TEOS10)
