"""Each call gives what the command writes, as an independent reader finds it there."""
import inspect
import io
import pickle
import shutil

import astropy.units as u
import h5py
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.wcs import WCS
from numpy.testing import assert_allclose, assert_array_equal

import sphmap

HALOES = dict(halos="halos.csv", top=3, width="4 R500c", depth="4 R500c", pixels=16, quantity="compton_y")
HALO_FLAGS = "--halos halos.csv --top 3 --width 4R500c --depth 4R500c --pixels 16 -q compton_y"


@pytest.mark.parametrize("call, line, options", [
    (sphmap.project, "map -q temperature --width 4Mpc,2Mpc --face-on --pixels 24,12",
     dict(quantity="temperature", width=[4, 2] * u.Mpc, face_on=True, pixels=(24, 12))),
    (sphmap.slice, "slice --axis y --center densest --width 3 --pixels 16 --no-refine",
     dict(axis="y", center="densest", width=np.float32(3), pixels=np.int64(16), refine=False)),
    (sphmap.cube, "cube --pixels 8,6,4 --length-unit 2Mpc", dict(pixels=np.array([8, 6, 4]), length_unit="2Mpc")),
    (sphmap.ppv, "ppv --pixels 8 --channels 5", dict(pixels=8, channels=5)),
    (sphmap.sky, "sky --nside 2 --center densest --radius 3Mpc", dict(nside=2, center="densest", radius=3 * u.Mpc)),
])
def test_maps_have_the_bits_and_bytes_of_the_command(command, call, line, options):
    name, flags = line.split(" ", 1)
    command(f"{name} snap_010.hdf5 {flags} -o command.npy")
    made = call("snap_010.hdf5", **options)
    assert made.values.shape == np.load("command.npy").shape
    assert_array_equal(made.values, np.load("command.npy"))
    made.save("python.fits")
    assert "the same to the byte" in command("verify python.fits")


def test_real_files_give_the_values_of_the_command(command, real):
    for path in [next(real.glob("runs/phantom-dustydisc-planet/*00004")), real / "halos/arepo-L8n32/snapdir_003"]:
        command(f"map {path} -q density,speed --pixels 32 -o command.fits")
        maps = sphmap.project(path, quantity=["density", "speed"], pixels=32)
        for name in ("density", "speed"):
            assert_array_equal(maps[name].values, fits.getdata("command.fits", name))


def test_a_profile_is_the_table_of_the_command(command):
    command("profile galaxy.hdf5 -q density,circular_velocity --center com --fraction 0.5 --bins 6 -o command.csv")
    table = sphmap.profile("galaxy.hdf5", quantity=["density", "circular_velocity"], center="com", fraction=0.5, bins=6)
    stored = pd.read_csv("command.csv", float_precision="round_trip")
    assert_array_equal(table.to_pandas().to_numpy(), stored.to_numpy())
    assert table.to_astropy()["circular_velocity"].unit == u.km / u.s
    assert [scalar.unit for scalar in table.scalars.values()][0] == "kpc"
    assert_array_equal(table.plot("density", ax=plt.figure().gca())[0].get_ydata(), table["density"])


def test_a_phase_diagram_is_numpys_histogram():
    x, y, mass = (sphmap.evaluate("snap_010.hdf5", name).values for name in ("x", "y", "mass"))
    diagram = sphmap.phase("snap_010.hdf5", x="x", y="y", bins=(7, 4), xlim=(-1, 31), ylim=(-1, 31))
    expected = np.histogram2d(y, x, [diagram.y_edges, diagram.x_edges], weights=mass)[0]
    assert_allclose(diagram.values, expected, rtol=1e-12)
    assert diagram.plot(plt.figure().gca()).axes.get_xlabel() == "x [Mpc]"


def test_a_scatter_plot_has_its_rows_and_its_errors(command):
    plot = sphmap.scatter("disc_00004", x="x", y="2*x", curve="2*x", keep_rows=True, code_units=True)
    assert_array_equal(plot.table["x"], sphmap.evaluate("disc_00004", "x", code_units=True).values)
    assert plot.norms[0]["lInfinity"] < 1e-9 * plot.norms[0]["peak"]
    plot.save("dots.png", marker_size=2)
    assert "verdict identical" in command("verify dots.png")


def test_evaluate_gives_the_stored_values_in_their_order():
    with h5py.File("galaxy.hdf5") as file:
        stored = file["PartType4/Velocities"][:]
    assert_array_equal(sphmap.evaluate("galaxy.hdf5", "velocity", type="stars", code_units=True).values, stored)


def test_interpolate_gives_the_kernel_at_each_point():
    particle = dict(position=[[0, 0, 0]], mass=3.0, support=2.0)
    for _ in range(2):  # The second call uses the kept tree.
        values = sphmap.interpolate(particle, [[0, 0, 0], [0, 1, 0], [3, 0, 0]]).values
        assert_allclose(values, [3 / np.pi, 0.75 / np.pi, 0], rtol=1e-6)


def test_info_and_fields_describe_a_snapshot():
    with h5py.File("galaxy.hdf5") as file:
        assert sphmap.info("galaxy.hdf5")["types"]["stars"]["count"] == len(file["PartType4/Coordinates"])
    assert {"name": "temperature", "unit": "K"}.items() <= next(
        field for field in sphmap.fields("galaxy.hdf5") if field["name"] == "temperature").items()


def test_a_batch_gives_each_halo_its_map_and_a_stack_their_mean(command):
    catalogue = pd.read_csv("halos.csv").filter(like="M500c").iloc[:, 0].sort_values(ascending=False)
    assert_array_equal(sphmap.halos("halos.csv", top=3)["number"], catalogue.index[:3])
    command(f"map box.hdf5 {HALO_FLAGS} -o y.fits")
    maps = sphmap.project("box.hdf5", **HALOES)
    assert [each.provenance["halo"]["number"] for each in maps] == list(catalogue.index[:3])
    for each in maps:
        assert_array_equal(each.values, fits.getdata(f"y_halo{each.provenance['halo']['number']}.fits"))
    stack = sphmap.project("box.hdf5", stack="mean", **HALOES)
    assert_allclose(stack["compton_y"].values, np.mean([each.values for each in maps], axis=0), rtol=1e-12)
    assert len(sphmap.totals("box.hdf5", halos="halos.csv", top=3)["Y500"]) == 3


def test_figures_of_stacks_and_cubes_are_those_of_the_command(command):
    sphmap.project("box.hdf5", stack="mean", **HALOES).save("stack.png", size=200)
    cube = sphmap.ppv("disc_00004", type=["gas", "dust"], axis="x", pixels=8, channels=8)
    cube.save("channels.png", channel_maps=2, size=200)
    cube.save("line.fits", spectrum=True)
    for name in ("stack.png", "channels.png", "line.fits"):
        assert "identical" in command(f"verify {name}")


def test_changed_values_get_no_closer_view_of_the_particles(cloud):
    cloud["position"][0] = 1e4
    frame = pd.DataFrame(cloud["position"], columns=list("xyz")).assign(mass=cloud["mass"], support=cloud["support"])
    frame.to_csv("far.csv", index=False)
    made = sphmap.project("far.csv", pixels=8)

    def is_closer():
        default, wide = (plt.imread(io.BytesIO(made.png(size=200, closer_view=each))) for each in (None, False))
        return not np.array_equal(default, wide)
    assert is_closer()
    made.values = 2 * made.values
    assert not is_closer()


def test_a_batch_goes_on_without_a_halo_that_fails():
    catalogue = pd.read_csv("halos.csv")
    catalogue.loc[catalogue.filter(like="M500c").iloc[:, 0].idxmax(), catalogue.filter(like="R500c").columns] = 0
    catalogue.to_csv("broken.csv", index=False)
    with pytest.warns(sphmap.SphmapWarning, match="is left out"):
        assert len(sphmap.project("box.hdf5", **{**HALOES, "halos": "broken.csv"})) == 2


def test_run_takes_a_recipe_in_snake_case(command, folder):
    command("map disc_00004 --face-on --pixels 8 -o command.fits")
    options = dict(face_on=True, pixels=8)
    sphmap.run(dict(command="map", inputs=[folder / "disc_00004"], outputs="a.fits", options=options))
    sphmap.run("a.fits", outputs="b.fits", options=dict(face_on=True))
    assert len({(folder / f"{name}.fits").read_bytes() for name in ("a", "b", "command")}) == 1


def test_a_map_converts_and_plots(command):
    made = sphmap.project("snap_010.hdf5", center="densest", width="20 arcmin", sky_position=(150, 2), pixels=(8, 4))
    made.save("sky.fits")
    header = fits.getheader("sky.fits")
    assert made.wcs.pixel_to_world(1, 2) == WCS(header).pixel_to_world(1, 2)
    assert made.to_astropy().unit == u.Unit(header["BUNIT"])
    image = made.plot(plt.figure().gca())
    assert (image.origin, tuple(image.get_extent())) == ("lower", made.extent)
    assert made._repr_png_().startswith(b"\x89PNG")


def test_a_figure_with_sinks_and_overlays_can_be_verified(command):
    sphmap.project("disc_00004", pixels=32, width=300).save("disc.png", arrows="velocity", size="300px")
    assert "verdict identical" in command("verify disc.png")


def test_a_result_outlives_its_engine(folder):
    made = sphmap.project("snap_010.hdf5", quantity="temperature", pixels=8)
    sphmap.close()
    pickle.loads(pickle.dumps(made)).save(folder / "later.npy")
    assert_array_equal(np.load("later.npy"), made.values)


def test_no_result_replaces_its_snapshot(folder):
    shutil.copy("snap_010.hdf5", "own.hdf5")
    with pytest.raises(sphmap.SphmapError, match="own.hdf5"):
        sphmap.project("own.hdf5", pixels=4).save("own.hdf5")
    assert (folder / "own.hdf5").read_bytes() == (folder / "snap_010.hdf5").read_bytes()


def test_a_snapshot_that_has_changed_is_read_anew():
    shutil.copy("snap_010.hdf5", "own.hdf5")
    before = sphmap.project("own.hdf5", pixels=4, threads=2).values
    with h5py.File("own.hdf5", "r+") as file:
        file["PartType0/Masses"][...] *= 2
    assert_array_equal(sphmap.project("own.hdf5", pixels=4, threads=2).values, 2 * before)


def test_errors_and_warnings_name_the_options_of_python():
    with pytest.raises(sphmap.UsageError, match="`face_on`.*`edge_on`|`edge_on`.*`face_on`"):
        sphmap.project("snap_010.hdf5", face_on=True, edge_on=True)
    with pytest.raises(sphmap.InputError, match="missing.hdf5"):
        sphmap.info("missing.hdf5")
    with pytest.raises(sphmap.OutputError, match="nowhere"):
        sphmap.project("snap_010.hdf5", pixels=4).save("nowhere/map.fits")
    with pytest.raises(sphmap.UsageError, match='Did you mean "font_size"'):
        sphmap.project("snap_010.hdf5", pixels=4).save("map.png", font_sise=3)
    with pytest.warns(sphmap.SphmapWarning) as caught:
        sphmap.project("snap_010.hdf5", pixels=4, select="mass < 0")
    assert caught[0].filename == __file__


def test_every_keyword_has_its_description():
    for call in (sphmap.project, sphmap.profile, sphmap.interpolate, sphmap.run):
        assert all(f"\n    {name}\n        " in "\n    ".join(inspect.getdoc(call).split("\n"))
                   for name in inspect.signature(call).parameters)
