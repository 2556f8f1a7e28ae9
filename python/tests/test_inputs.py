import copy

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
import unyt
from astropy.table import QTable
from numpy.testing import assert_allclose, assert_array_equal

import sphmap
from peers import pynbody_snapshot, sarracen_frame

FRAME = dict(center=(0, 0, 0), width=10, pixels=20)


def image(source, **options):
    return sphmap.project(source, **{**FRAME, **options})


def columns_of(cloud):
    x, y, z = cloud["position"].T
    return dict(z=z, mass=cloud["mass"], x=x, support=cloud["support"], y=y)


def test_the_map_is_indexed_by_y_and_x_and_holds_the_mass():
    made = image(dict(position=[[3.25, -1.25, 0]], mass=7, support=0.1))
    assert made.extent == (-5, 5, -5, 5)
    assert made.values[7, 16] == pytest.approx(7 / 0.5**2)


def test_order_stride_and_byte_order_change_nothing(cloud):
    expected = image(cloud).values
    assert expected.sum() * 0.25 == pytest.approx(300, rel=1e-6)
    wide = np.zeros((200, 7))
    wide[:, 1::2] = cloud["position"]
    for other in [
        {**cloud, "position": np.asfortranarray(cloud["position"])},
        {**cloud, "position": wide[:, 1::2], "mass": cloud["mass"].astype(">i2")},
        {name: values.astype(">f8") for name, values in reversed(cloud.items())},
        {name: values[::-1].copy()[::-1] for name, values in cloud.items()},
        {**cloud, "position": cloud["position"].ravel(), "mass": cloud["mass"].astype("f2").tolist()},
        columns_of(cloud),
        pd.DataFrame({**columns_of(cloud), "name": "gas", "mass": pd.array(cloud["mass"], "Int64")}),
        pd.DataFrame(columns_of(cloud)).to_records(index=False),
    ]:
        before = copy.deepcopy(other)
        assert_array_equal(image(other).values, expected)
        for name in other if isinstance(other, dict) else []:
            assert_array_equal(other[name], before[name])


def test_arrays_that_change_in_place_give_a_new_map(cloud):
    first = image(cloud).values
    cloud["mass"] *= 2
    assert_array_equal(image(cloud).values, 2 * first)


@pytest.mark.parametrize("kpc, pc, mass", [
    (u.kpc, u.pc, u.Unit(1e10 * u.Msun)),
    (unyt.kpc, unyt.pc, unyt.Unit("1e10*Msun")),
])
def test_units_come_with_the_arrays(cloud, kpc, pc, mass):
    given = dict(position=cloud["position"] * kpc, support=1000 * cloud["support"] * pc, mass=cloud["mass"] * mass)
    made = image(given, unit="Msun/kpc^2", width=1e4 * pc)
    assert_allclose(made.values, 1e10 * image(cloud).values, rtol=1e-6, atol=1)
    assert given["support"].max() > 1000 * pc
    with pytest.raises(sphmap.UsageError, match="no known size"):
        image(cloud).to_astropy()


def test_a_unit_of_another_name_goes_by_its_size(cloud):
    for mass, grams in [(u.t, 1e6), (unyt.Unit("lb"), 453.59237)]:
        made = sphmap.evaluate(dict(position=cloud["position"] * u.m, mass=cloud["mass"] * mass), "mass", unit="g")
        assert_allclose(made.values, grams * cloud["mass"], rtol=1e-12)


def test_units_come_with_tables_headings_or_an_option(cloud):
    expected = image(cloud, units=dict(position=u.au, mass="Msun"), unit="Msun/au^2").values
    assert_allclose(expected, image(cloud).values, rtol=1e-12)
    units = dict(x="au", y="au", z="au", support="au", mass="Msun")
    table = QTable(columns_of(cloud), units=units)
    frame = pd.DataFrame({f"{name} [{units[name]}]": values for name, values in columns_of(cloud).items()})
    for source in (table, frame):
        assert_array_equal(image(source, unit="Msun/au^2").values, expected)


def test_particles_describe_a_cosmological_box(cloud):
    particles = sphmap.Particles(cloud, units=dict(position="cMpc/h", mass="Msun/h"), redshift=1, hubble=0.5, box=10)
    made = sphmap.project(particles, pixels=4, unit="Msun/Mpc^2")
    assert made.extent == pytest.approx((0, 10, 0, 10))
    assert made.values.mean() * 100 == pytest.approx(600, rel=1e-6)


def test_two_coordinates_make_a_2d_run(cloud):
    made = image({**cloud, "position": cloud["position"][:, :2]})
    assert made.unit == sphmap.evaluate({**cloud, "position": cloud["position"][:, :2]}, "density").unit
    assert made.values.sum() * 0.25 == pytest.approx(300, rel=1e-6)


@pytest.mark.parametrize("kernel, radius", [("cubic", 2), ("quartic", 2.5), ("quintic", 3)])
def test_a_sarracen_frame_keeps_its_kernel_mass_and_units(cloud, kernel, radius):
    x, y, z = cloud["position"].T
    au, sun = 1.495978707e13, 1.988409870698051e33
    params = dict(mass=1.5, hfact=1.2, udist=au, umass=sun, utime=5e6)
    frame = sarracen_frame(dict(x=x, y=y, z=z, h=cloud["support"] / radius), params, kernel)
    expected = image({**cloud, "mass": 1.5}, kernel=kernel).values
    assert_allclose(image(frame, unit="Msun/au^2").values, expected, rtol=1e-6, atol=1e-9)
    assert_allclose(sphmap.evaluate(frame, "density", unit="Msun/au^3").values, 1.5 * (1.2 / frame["h"]) ** 3, 1e-9)
    assert list(frame.columns) == ["x", "y", "z", "h"]


@pytest.mark.parametrize("name, values", [("itype", [1, 7]), ("dustfrac", [0.0, 0.1])])
def test_a_sarracen_frame_with_dust_is_warned_of(name, values):
    frame = sarracen_frame({**dict.fromkeys("xyzh", [1.0, 2.0]), name: values}, dict(mass=1), "cubic")
    with pytest.warns(sphmap.SphmapWarning, match="gas and dust"):
        image(frame)


def test_an_option_takes_a_unit_that_sphmap_lacks(cloud):
    data = dict(position=cloud["position"] * u.cm, mass=1 * u.g, support=1 * u.cm)
    assert image(data, width=1 * u.dm).extent == pytest.approx(image(data, width="10 cm").extent)


def test_a_pynbody_snapshot_has_supports_of_twice_its_smooth(cloud, monkeypatch):
    arrays = dict(pos=(cloud["position"], "kpc a h**-1"), smooth=(cloud["support"] / 2, "kpc a h**-1"),
                  mass=(cloud["mass"], "Msol h**-1"))
    sim = pynbody_snapshot(arrays, dict(a=0.25, h=0.5, omegaM0=0.3, omegaL0=0.7), monkeypatch)
    made = image(sim, unit="Msun/kpc^2")
    assert made.extent == pytest.approx((-2.5, 2.5, -2.5, 2.5))
    assert_allclose(made.values, image(cloud).values * 2 / 0.5**2, rtol=1e-6, atol=1e-9)
    assert_array_equal(sim["smooth"], cloud["support"] / 2)


@pytest.mark.parametrize("change, message", [
    (lambda c: {**c, "position": c["position"].T}, r"shape \(N, 3\).*\(3, 200\)"),
    (lambda c: {"mass": c["mass"]}, "only mass"),
    (lambda c: {**c, "mass": c["mass"][:50]}, "mass has the shape"),
    (lambda c: {**c, "velocity": c["position"].T}, "velocity has the shape"),
    (lambda c: {**c, "mass": np.ma.masked_greater(c["mass"], 1)}, "100"),
    (lambda c: {**c, "mass": c["mass"] * 1j}, "real numbers"),
    (lambda c: {**c, "support": c["support"] * u.kpc}, "no unit"),
    (lambda c: {"position": c["position"], "mass": 1, "h": c["support"]}, 'no "support"'),
    (lambda c: c["position"], "Expected a path"),
])
def test_unclear_arrays_are_refused(cloud, change, message):
    with pytest.raises(sphmap.SphmapError, match=message):
        image(change(cloud))


def test_options_of_files_and_of_arrays_are_kept_apart(cloud):
    with pytest.raises(sphmap.UsageError, match="`length_unit` needs a file"):
        image(cloud, length_unit="kpc")
    with pytest.raises(sphmap.UsageError, match="`box` describes arrays"):
        image("snap_010.hdf5", box=3)
