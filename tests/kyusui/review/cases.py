"""Small services for the rules, and what the checklist says of them."""

from calc.network import Device, Fixture, Network, Section
from kyusui.pipeline import calculate_drawing, calculate_network
from kyusui.review import review
from kyusui.settings import Settings

USUAL = ("saddle", "stop_cock", "meter", "check_valve")


def service(
    size=20, devices=USUAL, taps=1, rise=1.0, length=10.0, kind="kitchen_sink", twig=13, own=(), **fixture
):
    """A trunk A-B with its devices, and from B one twig to each tap. `own` are the devices on a twig."""
    trunk = Section("A", "B", size, length, material="HIVP", devices=tuple(map(_device, devices)))
    twigs = [
        Section("B", f"T{n}", twig, max(rise, 1.0), rise, "HIVP", tuple(map(_device, own)))
        for n in range(taps)
    ]
    return Network((trunk, *twigs), tuple(Fixture(s.end, kind, **fixture) for s in twigs))


def _device(given):
    return given if isinstance(given, Device) else Device(given)


def reviewed(source, standard, **settings):
    settings = Settings(standard=standard, **{"pressure_mpa": 0.4, "cover_m": 0.6} | settings)
    report = (calculate_network if isinstance(source, Network) else calculate_drawing)(source, settings)
    assert report.results, report.findings
    return review(report)


def outcome(source, standard, rule, **settings):
    """The rule's status, then the codes of its findings."""
    report = reviewed(source, standard, **settings)
    [check] = [check for check in report.checks if check.rule == rule]
    for lang in ("ja", "en"):
        assert check.title(lang)
        assert bool(check.detail(lang)) == bool(check.remark)
    assert all(finding in report.findings and finding.clause for finding in check.findings)
    assert check.status != "failed" or report.verdict == "fail"
    return " ".join([check.status, *dict.fromkeys(finding.code for finding in check.findings)])
