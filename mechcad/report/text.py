"""A summary as the command line prints it."""

from collections.abc import Iterator
from typing import Any


def lines(summary: dict[str, Any]) -> Iterator[str]:
    band, wheel = summary["band"], summary["wheel"]
    yield f"{summary['name']}: {summary['structure']}, can be made"
    for rank, found in enumerate(summary["layouts"]):
        values = ", ".join(f"{key} = {value:g}" for key, value in found["layout"].items())
        yield f"  {'or' if rank else 'found':<7} {found['structure']}: {values}"
        yield (
            f"{'':10}{found['size']:.0f} mm across, least transmission angle "
            f"{found['least_transmission_angle']:.0f} deg, "
            f"least radius {found['least_radius']:.3g} mm"
        )
    if summary["fit_deviation"] is not None:
        yield f"  target  fitted, at most {summary['fit_deviation']:.2g} from its values of y"
    for link in ("input", "output"):
        motion = summary[link]
        yield f"  {link:<7} {motion['start']:.6g} to {motion['end']:.6g} {motion['unit']}"
    size = " x ".join(f"{round(length, 1):g}" for length in wheel["size"])
    yield f"  wheel   {size} mm, on the {wheel['link']}"
    yield (
        f"  band    {band['thickness']:g} x {band['width']:g} mm {band['material']}, "
        f"{band['length']:.3f} mm from tie to pin, wraps {band['wrap']:.0f} deg {band['sense']}"
    )
    if rig := summary["rig"]:
        least, most = rig["band_tension"]
        yield (
            f"  rig     {rig['made_parts']} made and {rig['bought_parts']} bought parts, no "
            f"collision; band cut to {rig['band_cut_length']:.1f} mm, "
            f"at {least:.3g} to {most:.3g} N"
        )
    if summary["errors"]:
        yield "Worst output error, measured with a taut band:"
    unit = summary["output"]["unit"]
    for kind, result in summary["errors"].items():
        yield f"  {kind:<7} {result['error']:.6f} {unit} (allowed {result['limit']:g})"
    for finding in summary["findings"]:
        yield f"Warning: {finding['message']}. {finding['remedy']}."
