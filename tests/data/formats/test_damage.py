"""A file that contradicts its header is refused. One that is only cut or padded is read."""

import edfio
import numpy as np
import pytest
import writers
from damage import damaged
from recordings import brainlike, noise, patch, write_edf
from scipy.io import savemat

from eegcore import InputError
from eegcore._basics.notes import Caution
from eegcore.data import Recording

NAMES, RATE = ["C3", "C4", "Cz"], 128
X = brainlike(3, 30, RATE)
COUNT_AT, HEADER_SIZE_AT = 236, 184


def edf(folder, x=X, name="a.edf", physical_range=(-3276.8, 3276.7), **options):
    path = write_edf(folder / name, x, NAMES, RATE, physical_range=physical_range, **options)
    return path, path


def edf_plus(folder):
    return edf(folder, annotations=[])


def bdf(folder):
    return edf(folder, name="a.bdf", bdf=True)


def uncounted_edf(folder):
    path, _ = edf(folder)
    patch(path, COUNT_AT, b"-1      ")
    return path, path


def brainvision(folder):
    return writers.brainvision(folder, X, NAMES, RATE), folder / "a.eeg"


def counted_brainvision(folder):
    header, data = brainvision(folder)
    text = header.read_bytes().replace(b"NumberOf", b"DataPoints=%d\nNumberOf" % X.shape[1])
    header.write_bytes(text)
    return header, data


def eeglab(folder):
    fields = writers._eeglab_fields(X, NAMES, RATE) | {"data": "a.fdt"}
    savemat(folder / "a.set", {"EEG": fields}, appendmat=False)
    (X.T + 0.001 * noise(3, 30, RATE).T / 30).astype("<f4").tofile(folder / "a.fdt")
    return folder / "a.set", folder / "a.fdt"


def wfdb(folder):
    return (writers.wfdb(folder, X, NAMES, RATE),) * 2


def nicolet(folder):
    return (writers.nicolet(folder, X, NAMES, RATE),) * 2


def persyst(folder):
    return writers.persyst(folder, X, NAMES, RATE), folder / "a.dat"


def npy(folder):
    return (writers.npy(folder, X, NAMES, RATE),) * 2


EDFS = [edf, edf_plus, bdf, uncounted_edf]
EVERY = [*EDFS, brainvision, counted_brainvision, eeglab, wfdb, nicolet, persyst, npy]


def changed(write, folder, change):
    """Write a recording, change the bytes of its samples' file, and open it."""
    given, data = write(folder)
    data.write_bytes(change(data.read_bytes()))
    return Recording(given, sfreq=RATE)


def without(content, *places):
    return np.delete(np.frombuffer(content, np.uint8), places).tobytes()


@pytest.mark.parametrize("write", EVERY)
def test_lf_to_crlf_is_refused(tmp_path, write):
    with pytest.raises(InputError, match="text mode"):
        changed(write, tmp_path, lambda content: content.replace(b"\n", b"\r\n"))


def test_a_single_line_end_is_enough(tmp_path):
    signal = np.clip(X, -0.5, 0.5)
    signal[0, 5] = 1.0  # stored as 10, which is LF
    with pytest.raises(InputError, match="every LF byte.*text mode"):
        changed(lambda f: edf(f, signal), tmp_path, lambda c: c.replace(b"\n", b"\r\n"))


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_a_file_that_was_saved_as_utf8_is_refused(tmp_path, encoding):
    with pytest.raises(InputError, match="re-encoded as UTF-8"):
        changed(edf, tmp_path, lambda content: content.decode(encoding, "replace").encode())


def test_edf_samples_under_a_bdf_header_are_refused(tmp_path):
    with pytest.raises(InputError, match="records do not begin where"):
        changed(edf, tmp_path, lambda content: b"\xffBIOSEMI" + content[8:])


def test_a_mat_file_in_text_mode_is_refused(tmp_path):
    path = writers.mat_struct(tmp_path, noise(3), NAMES, RATE)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    with pytest.raises(InputError, match="text mode"):
        Recording(path)


@pytest.mark.parametrize("write", EVERY)
@pytest.mark.parametrize("places", [[9001], [4000, 9001, 15000, 20000]])
def test_lost_bytes_are_refused(tmp_path, write, places):
    with pytest.raises(InputError, match="text mode"):
        changed(write, tmp_path, lambda content: without(content, *places))


@pytest.mark.parametrize("write", [edf, edf_plus, uncounted_edf])
def test_a_lost_whole_sample_is_refused(tmp_path, write):
    with pytest.raises(InputError, match="records do not begin where"):
        changed(write, tmp_path, lambda content: without(content, 3000, 3001))


@pytest.mark.parametrize("write", [edf, edf_plus, bdf])
@pytest.mark.parametrize("samples", [64, 120, 127, 130, 256])
def test_wrong_samples_per_record_are_refused(tmp_path, write, samples):
    path, _ = write(tmp_path)
    signals = int(path.read_bytes()[252:256])
    patch(path, 256 + 216 * signals, b"%-8d" % samples * 3)
    with pytest.raises(InputError, match="text mode|samples per record"):
        Recording(path)


def test_the_length_alone_shows_wrong_samples_per_record_in_white_noise(tmp_path):
    path, _ = edf(tmp_path, noise(3, 30, RATE))
    patch(path, 256 + 216 * 3, b"125     ")
    with pytest.raises(InputError, match="samples per record"):
        Recording(path)


def test_a_wrong_header_size_is_refused_unless_the_length_settles_it(tmp_path):
    path, _ = edf(tmp_path)
    patch(path, HEADER_SIZE_AT, b"1280    ")
    np.testing.assert_allclose(Recording(path).read(), X, atol=0.01)
    assert "its own size as 1280" in Recording(path).notes[0]
    content = path.read_bytes()
    path.write_bytes(content[:1024] + b" " * 256 + content[1024:])
    with pytest.raises(InputError, match="unclear where the samples begin"):
        Recording(path)


@pytest.mark.parametrize("write", [counted_brainvision, eeglab, wfdb, nicolet])
def test_the_header_of_another_recording_is_refused(tmp_path, write):
    given, data = write(tmp_path)
    four = brainlike(4, 30, RATE).T
    (four.astype("<f4") if write is eeglab else (four * 10).astype("<i2")).tofile(data)
    with pytest.raises(InputError, match="4 channels rather than 3"):
        Recording(given)


def test_an_npy_whose_channels_are_longer_than_stated_is_refused(tmp_path):
    with pytest.raises(InputError, match="where each channel begins"):
        changed(npy, tmp_path, lambda content: content.replace(b"3840)", b"3000)", 1))


@pytest.mark.parametrize("write", EVERY)
@pytest.mark.parametrize("tail", [b"\n", b"\r\n", b"\x1aend", bytes(3000)], ids=len)
def test_stray_bytes_and_padding_are_harmless(tmp_path, write, tail):
    recording = changed(write, tmp_path, lambda content: content + tail)
    np.testing.assert_allclose(recording.read(0, X.shape[1]), X, atol=0.01)


@pytest.mark.parametrize("write", [*EDFS, counted_brainvision])
@pytest.mark.parametrize("lost", [1, 60, 1501, 11520])
def test_a_cut_file_is_read_with_a_warning(tmp_path, write, lost):
    recording = changed(write, tmp_path, lambda content: content[:-lost])
    np.testing.assert_allclose(recording.read(), X[:, : recording.n_samples], atol=0.01)
    assert "header" in recording.notes[0]


@pytest.mark.parametrize("write", [eeglab, wfdb, nicolet, npy])
def test_other_cut_files_are_refused_as_such(tmp_path, write):
    with pytest.raises(InputError, match="cut short"):
        changed(write, tmp_path, lambda content: content[:-600])


def test_a_real_file_with_flat_stretches_may_be_cut(real, tmp_path):
    content = real("other-eeg/headset/signal-18.edf").read_bytes()
    (tmp_path / "a.edf").write_bytes(content[:-39217])
    assert any("cut short" in note for note in Recording(tmp_path / "a.edf").notes)


def test_a_filtered_flat_channel_is_not_taken_for_damage(tmp_path):
    path = writers.npy(tmp_path, (X * [[1], [1], [1e-30]]).T.astype("f4", "C"), NAMES, RATE)
    path.write_bytes(path.read_bytes() + b"\n")
    np.testing.assert_array_equal(Recording(path, ["ch1", "ch2"], RATE).read(), X[:2])


def test_a_count_that_was_not_updated_gives_a_warning(tmp_path):
    path, _ = edf(tmp_path)
    patch(path, COUNT_AT, b"20      ")
    np.testing.assert_allclose(Recording(path).read(), X[:, : 20 * RATE], atol=0.01)
    assert "counts 20 records and there are 30" in Recording(path).notes[0]


@pytest.mark.parametrize(
    "signal",
    [np.round(X / 4) * 25.6, np.where(X > 0, 3276.7, -3276.8), noise(3, 30, RATE)],
    ids=["coarse", "railed", "white"],
)
def test_odd_but_sound_samples_are_not_taken_for_damage(tmp_path, signal):
    recording = changed(lambda folder: edf(folder, signal), tmp_path, lambda content: content[:-7])
    np.testing.assert_allclose(recording.read(), signal[:, :-RATE], atol=0.06)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("write", [edf_plus, counted_brainvision, eeglab, wfdb])
def test_any_damage_gives_samples_or_a_message(tmp_path, write):
    given, data = write(tmp_path)
    whole = data.read_bytes()
    for seed in range(10):
        data.write_bytes(damaged(whole, np.random.default_rng(seed)))
        try:
            assert Recording(given).read().size
        except InputError as error:
            assert str(error).startswith(f"{given}: ")


def test_long_annotations_do_not_make_a_cut_file_look_shifted(tmp_path):
    hum = 400 * np.sin(2 * np.pi * 30 * np.arange(64 * 40) / 64)
    noises = np.random.default_rng(0).normal(size=(2, len(hum)))
    scale = {"physical_dimension": "uV", "physical_range": (-500, 500)}
    signals = [
        edfio.EdfSignal(hum + own, 64, label=name, **scale)
        for name, own in zip(("C3", "C4"), noises, strict=True)
    ]
    edf = edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, 2, "é long " * 20)])
    (tmp_path / "a.edf").write_bytes(edf.to_bytes()[:-1])
    assert Recording(tmp_path / "a.edf").n_samples == 64 * 39


SECONDS = np.arange(X.shape[1]) / RATE


@pytest.mark.parametrize(
    "signal",
    [np.where(X > 0, 3276.7, -3276.8), X + 3000 * np.sin(2 * np.pi * 50 * SECONDS)],
    ids=["railed", "hum"],
)
def test_a_lost_byte_that_the_samples_do_not_show_gets_a_warning(tmp_path, signal):
    recording = changed(lambda f: edf(f, signal), tmp_path, lambda content: without(content, 9001))
    assert isinstance(recording.notes[0], Caution) and "end or earlier" in recording.notes[0]


@pytest.mark.parametrize("wave", [SECONDS % 1, SECONDS % 1 < 0.5], ids=["ramp", "square"])
def test_a_calibration_signal_that_jumps_at_every_record_may_be_cut_or_padded(tmp_path, wave):
    signal = X + 500 * wave
    cut = changed(lambda f: edf(f, signal), tmp_path, lambda content: content[:-7])
    np.testing.assert_allclose(cut.read(), signal[:, :-RATE], atol=0.06)
    assert "end or earlier" in cut.notes[0]
    padded = changed(lambda f: edf(f, signal), tmp_path, lambda content: content + b"\r\n")
    np.testing.assert_allclose(padded.read(), signal, atol=0.06)
