import numpy as np
import pytest
from numpy.testing import assert_allclose

from microzone.errors import InputError
from microzone.imt import G_CM_S2
from microzone.readers.accelerograms import read_accelerogram, read_spectrum

ACC_G = np.round(0.2 * np.sin(np.arange(40) * 0.9), 4)
ROWS = list(zip(np.round(np.arange(40) * 0.01, 2), ACC_G, strict=True))
PESMOS = """Origin Time       01/02/2020 03:04:05
Station Code      XYZ
Sampling Rate     100. Hz
 Record Duration   0.39 Sec.
 Direction         N-S (N positive)
 Acceleration data in cm/sec**2

"""
ESM = """EVENT_NAME: A_TOWN
STATION_CODE: XYZ
VS30_M/S:
SAMPLING_INTERVAL_S: 0.010000
NDATA: 40
STREAM: HGN
UNITS: cm/s^2
PGA_CM/S^2: 196.1
DATABASE_VERSION: HEADER_FORMAT: DYNA 1.2
DATA_TYPE: ACCELERATION
USER5:
"""
KNET = """Origin Time       2021/02/03 04:05:00
Station Code      XYZ001
Sampling Freq(Hz) 100Hz
Duration Time(s)  0.4
Dir.              {}
Scale Factor      3920(gal)/6182761
Max. Acc. (gal)   196.1
Memo.
"""


def read(tmp_path, text, **options):
    (tmp_path / "motion.txt").write_text(text)
    return read_accelerogram(tmp_path / "motion.txt", **options)


def rows(form, scale=1):
    return "".join(form.format(t=t, a=a * scale) + "\n" for t, a in ROWS)


@pytest.mark.parametrize(
    ("name", "count", "dt_s", "peak_g"),
    [
        ("peer_RSN808_LOMAP_TRI090.AT2", 7999, 0.005, 0.1600751),
        ("peer_RSN813_LOMAP_YBI090.AT2", 7999, 0.005, 0.06823484),
        ("peer_old_NIS090.AT2", 4096, 0.01, 0.502749),
        ("cosmos_AKBMR_BNZ.V2c", 42000, 0.005, 6.852 / G_CM_S2),
        ("cosmos_test.v1", 7000, 0.01, 161.962 / G_CM_S2),
        ("csmip_CE36456.V2", 3251, 0.02, 267.957 / G_CM_S2),
        ("usgs_0111a.smc", 6001, 0.005, 104.4 / G_CM_S2),
    ],
)
def test_real_records_have_their_listed_lengths_and_peaks(reference, name, count, dt_s, peak_g):
    motion = read_accelerogram(reference / "observed/formats" / name)
    assert (motion.acc_g.size, motion.dt_s) == (count, pytest.approx(dt_s))
    assert motion.pga_g == pytest.approx(peak_g, rel=2e-4)


def test_a_file_of_three_channels_gives_the_first_horizontal_one_and_says_so(reference):
    path = reference / "observed/formats/csmip_CE36456.V2"
    assert "number 1 (90 DEG)" in read_accelerogram(path).notes[0]
    assert "vertical" in read_accelerogram(path, channel=2).notes[0]
    with pytest.raises(InputError, match="no channel 4"):
        read_accelerogram(path, channel=4)


def test_a_real_pesmos_header_is_understood_and_its_missing_samples_are_noticed(reference, tmp_path):
    path = reference / "observed/formats/pesmos_header_fragment.ew"
    with pytest.raises(InputError, match=r"ROH promises 29.995 s at 200 Hz, but 7 samples"):
        read_accelerogram(path)
    whole = read(tmp_path, path.read_text().rstrip() + "\n0.0" * 5993)
    assert (whole.dt_s, whole.pga_g * G_CM_S2) == pytest.approx((0.005, 0.228))


@pytest.mark.parametrize(
    "text",
    [
        "time_s,accel_g\n" + rows("{t},{a}"),
        "time_s,accel_g,remark\n" + rows("{t},{a},checked"),
        "accel_g,time_s\n" + rows("{a},{t}"),
        "Station 4\n\nTime (s);Acc (cm/s2)\n" + rows("{t};{a}", G_CM_S2).replace(".", ","),
        "Time (s)  Acc (m/s^2)\n" + rows("{t}  {a:.9e}", G_CM_S2 / 100),
        "t,up_g,east_g\n" + rows("{t},0.5,{a}"),
        "t,vel,acc_gal\n" + rows("{t},7,{a}", G_CM_S2),
        rows("{t}\t{a}"),
        rows("{t},{a}"),
        "# dt = 0.01, in g\n" + rows("{a}"),
        "dt = 0.01\n" + "\n".join(" ".join(map(str, ACC_G[at : at + 6])) for at in range(0, 40, 6)),
        ESM + rows("{a}", G_CM_S2),
        "Sampling rate: 100 Hz\n" + rows("{a}"),
        "dt = 0.01\n" + "".join(f"{at} {a}\n" for at, a in enumerate(ACC_G, 1)),
        "".join(f"{at} {t} {a}\n" for at, (t, a) in enumerate(ROWS)),
        "dt = 0.01\n" + "\n".join(",".join(map(str, row)) for row in ACC_G.reshape(-1, 4)),
        "dt = 0.01\n" + "\n".join(" ".join(map(str, row)) for row in ACC_G.reshape(-1, 5)),
        "dt = 0.01\nV N E\n" + rows("0.1 {a} 0.2"),
        "dt = 0,01\naccel_g\n" + rows("{a:.4f}").replace(".", ","),
        "dt = 0,01\nStation 4\n" + rows("{a:.4f};0.01;0.2").replace(".", ","),
        "Time (s),NS (gal),Remark\n" + rows("{t},{a},checked", G_CM_S2),
        PESMOS + rows("{a}", G_CM_S2),
        "PEER\nA, 90\nACCELERATION IN UNITS OF G\nNPTS= 40, DT= .0100 SEC\n"
        + "".join(f"{a:+.4E}" for a in ACC_G),
    ],
)
def test_one_motion_reads_the_same_in_every_layout(tmp_path, text):
    motion = read(tmp_path, text)
    assert motion.dt_s == 0.01
    assert_allclose(motion.acc_g, ACC_G, atol=1e-8)


def test_knet_counts_are_scaled_about_their_mean(tmp_path):
    wave = ACC_G - ACC_G.mean()
    counts = np.round(wave * G_CM_S2 * 6182761 / 3920).astype(int) - 18_000
    body = "\n".join("".join(f"{count:9}" for count in row) for row in counts.reshape(-1, 8))
    motion = read(tmp_path, KNET.format("E-W") + body)
    assert (motion.dt_s, motion.notes) == (0.01, ())
    assert_allclose(motion.acc_g, wave, atol=1e-6)
    assert "vertical" in read(tmp_path, KNET.format("6") + body).notes[0]
    assert "borehole" in read(tmp_path, KNET.format("1") + body).notes[0]


def test_an_esm_stream_that_ends_in_z_is_vertical(tmp_path):
    assert "vertical" in read(tmp_path, ESM.replace("HGN", "HGZ") + rows("{a}")).notes[0]


@pytest.mark.parametrize("separator", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("width", [2, 3, 4, 6])
def test_components_side_by_side_are_told_from_one_wrapped_motion(tmp_path, separator, width):
    noise = np.random.default_rng(width).normal(0, 0.01, (width, 603))
    motions = np.array([np.convolve(each, np.ones(4), "valid") for each in noise]).round(5)
    motions[-1] /= 2

    def saved(table):
        return "dt = 0.02\nunits: g\n" + "\n".join(separator.join(f"{v:.6f}" for v in row) for row in table)

    readings = []
    assert_allclose(read(tmp_path, saved(motions.T), readings=readings).acc_g, motions[0])
    assert (readings[0].rows, readings[0].total, len(readings[0].ignored)) == (600, 12, width - 1)
    assert_allclose(read(tmp_path, saved(motions.T), channel=2).acc_g, motions[1])
    assert_allclose(read(tmp_path, saved(motions[0].reshape(-1, width))).acc_g, motions[0])


def test_three_columns_that_fit_both_readings_are_asked_about_and_the_advice_works(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.05, (300, 3)).round(4)
    body = "\n".join(" ".join(map(str, row)) for row in noise)
    with pytest.raises(InputError, match="east north up"):
        read(tmp_path, "dt = 0.01\n" + body)
    assert_allclose(read(tmp_path, "dt = 0.01\nup east north\n" + body).acc_g, noise[:, 1])


def test_an_unnamed_unit_is_taken_as_g_and_the_user_is_told(tmp_path):
    assert "read in g" in read(tmp_path, rows("{a}"), dt_s=0.01).notes[0]
    assert not read(tmp_path, rows("{a}", 100), dt_s=0.01, unit="gal").notes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rows("{a}"), "time step"),
        (rows("{t} {a}", G_CM_S2), "Name the right unit"),
        (rows("{t} {a}").replace("0.2 ", "0.25 "), "evenly spaced"),
        ("time_s,accel_g\n" + rows("{t},{a}").replace("0.2,", "oops,"), "row 22"),
        (
            "P\nA\nACCELERATION IN UNITS OF G\nNPTS= 50, DT= .01\n" + rows("{a}"),
            "promises 50 samples, but 40",
        ),
        ("P\nA\nVELOCITY TIME SERIES IN UNITS OF CM/S\nNPTS= 40, DT= .01\n" + rows("{a}"), "holds velocity"),
        (
            ESM.replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM") + rows("{t} {a}"),
            "response spectrum",
        ),
        (ESM.replace("NDATA: 40", "NDATA: 400") + rows("{a}"), "promises 400"),
        (KNET.format("N-S") + "1 2 3", "cut short"),
        ("dt = 0.01\nunits: counts\n" + rows("{a}"), "not yet acceleration"),
        ("dt = 0.01\nARCHIVO ESTANDAR DE ACELERACION:\n" + rows("{a} {a} {a}"), "Mexican ASA"),
        ("#DataSequence: Time U(+); N(+); E(+)\n" + rows("{t} {a} {a} {a}"), "CWB"),
        ("000001D XYZ  \0\0\0\1", "miniSEED"),
        ("Dear sir,\nplease find the record attached.", "not a PEER"),
    ],
)
def test_a_bad_record_is_refused_with_its_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=rf"motion.txt.*{words}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "head",
    [
        "Time,Vertical,East\ns,m/s2,m/s2",
        "Time,Vertical,East\n(sec),(m/s/s),(m/s/s)",
        "Time UD NS\n(s) (m/s2) (m/s2)",
        "Time UD NS\ns m/s2 m/s2",
        "dt = 0.01, in m/s2\nV L T",
    ],
)
def test_components_are_told_under_a_row_of_units_and_as_l_t_and_v(tmp_path, head):
    time_s = np.arange(200) * 0.01
    wave = np.sin(2 * np.pi * time_s)
    columns = [0.3 * wave, wave, 0.5 * wave] if head.endswith("T") else [time_s, 0.3 * wave, wave]
    separator = "," if "East" in head else " "
    np.savetxt(tmp_path / "a.txt", np.transpose(columns), "%.5f", separator, header=head, comments="")
    motion = read_accelerogram(tmp_path / "a.txt")
    assert (len(motion.acc_g), motion.dt_s) == (200, 0.01)
    assert motion.pga_g == pytest.approx(1 / 9.80665, rel=1e-3)


def test_a_target_spectrum_has_an_account(tmp_path):
    (path := tmp_path / "target.csv").write_text("Period (s),PSA (g),Remark\n0,0.2,PGA\n0.3,0.5,\n2,0.1,\n")
    read_spectrum(path, [], readings := [])
    lines = dict(readings[0].lines())
    assert (
        lines["Used"] == "'Period (s)' as period_s and 'PSA (g)' as sa_g" and lines["Ignored"] == "'Remark'"
    )
    assert lines["Total"] == "3 periods from 0 to 2 s, with a peak of 0.5 g"
