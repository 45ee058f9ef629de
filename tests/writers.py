"""One writer a format. Each takes a folder, samples in µV, names and a rate, and returns a path."""

import struct
import warnings
from datetime import UTC, datetime

import hdf5storage
import mne
import numpy as np
import pandas as pd
from recordings import write_edf
from scipy.io import savemat


def edf(folder, x, names, rate):
    return write_edf(folder / "a.edf", x, names, rate, physical_range=(-3276.8, 3276.7))


def bdf(folder, x, names, rate):
    return write_edf(folder / "a.bdf", x / 1000, names, rate, unit="mV", bdf=True)


def csv(folder, x, names, rate):
    frame = pd.DataFrame(x.T, 5 + np.arange(x.shape[1]) / rate, names)
    frame.to_csv(folder / "a.csv", index_label="time")
    return folder / "a.csv"


def european_text(folder, x, names, rate):
    table = pd.DataFrame(x.T, columns=names).to_csv(sep=";", decimal=",", index=False)
    (folder / "a.txt").write_text(f"# Sampling rate: {rate} Hz\n{table}", encoding="utf-16")
    return folder / "a.txt"


def npz(folder, x, names, rate):
    np.savez(folder / "a.npz", eeg=x.T / 1e6, ch_names=names, sfreq=rate, unit="V")
    return folder / "a.npz"


def mat_struct(folder, x, names, rate):
    fields = {"data": x, "channels": np.array(names, object), "sampling_frequency": rate}
    savemat(folder / "a.mat", {"clip_1": fields})
    return folder / "a.mat"


def mat_vectors(folder, x, names, rate):
    savemat(folder / "a.mat", dict(zip(names, x, strict=True)) | {"t": np.arange(len(x.T)) / rate})
    return folder / "a.mat"


def mat_fieldtrip(folder, x, names, rate):
    trial, time = np.empty(1, object), np.empty(1, object)
    trial[0], time[0] = x, np.arange(len(x.T)) / rate
    fields = {"trial": trial, "time": time, "label": np.array(names, object), "fsample": rate}
    savemat(folder / "a.mat", {"data": fields})
    return folder / "a.mat"


def mat_73(folder, x, names, rate):
    fields = {"data": x.T.copy(), "labels": list(names), "Fs": float(rate)}
    hdf5storage.savemat(str(folder / "a.mat"), {"rec": fields}, store_python_metadata=False)
    return folder / "a.mat"


def _eeglab_fields(x, names, rate):
    chanlocs = np.array([(name,) for name in names], [("labels", object)])
    sizes = {"nbchan": len(x), "pnts": len(x.T), "trials": 1, "xmin": 0.0}
    return {"data": x, "srate": float(rate), "chanlocs": chanlocs, "event": [], **sizes}


def mat_eeglab(folder, x, names, rate):
    times = np.arange(len(x.T)) * 1000 / rate
    savemat(folder / "a.mat", {"EEG": _eeglab_fields(x, names, rate) | {"times": times}})
    return folder / "a.mat"


def eeglab(folder, x, names, rate, events=()):
    fields = _eeglab_fields(x, names, rate)
    if events:
        fields["event"] = np.array(events, [(k, object) for k in ("type", "latency", "duration")])
    savemat(folder / "a.set", {"EEG": fields}, appendmat=False)
    return folder / "a.set"


def fif(folder, x, names, rate, annotations=None):
    info = mne.create_info(list(names), rate, "eeg")
    raw = mne.io.RawArray(x / 1e6, info, first_samp=777, verbose="error")
    raw.set_annotations(annotations).save(folder / "a_raw.fif", verbose="error")
    return folder / "a_raw.fif"


def brainvision(folder, x, names, rate, unit="µV", markers=()):
    np.rint(x.T * 10).astype("<i2").tofile(folder / "a.eeg")
    common = "[Common Infos]\nCodepage=UTF-8\nDataFile=a.eeg\n"
    channels = "".join(f"Ch{n}={name},,0.1,{unit}\n" for n, name in enumerate(names, 1))
    (folder / "a.vhdr").write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}MarkerFile=a.vmrk\n"
        f"DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels={len(x)}\n"
        f"SamplingInterval={1e6 / rate}\n[Binary Infos]\nBinaryFormat=INT_16\n"
        f"[Channel Infos]\n{channels}",
        encoding="utf-8",
    )
    listed = "".join(f"Mk{n}={m}\n" for n, m in enumerate(["New Segment,,1,1,0", *markers], 1))
    (folder / "a.vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}[Marker Infos]\n{listed}"
    )
    return folder / "a.vhdr"


def nicolet(folder, x, names, rate):
    np.rint(x.T * 10).astype("<i2").tofile(folder / "a.data")
    (folder / "a.head").write_text(
        f"start_ts=2001-02-03 04:05:06.000\nnum_samples={len(x.T)}\nsample_freq={rate}\n"
        f"conversion_factor=0.1\nnum_channels={len(x)}\nelec_names=[{','.join(names)}]\n"
    )
    return folder / "a.data"


def persyst(folder, x, names, rate, more=""):
    np.rint(x.T * 10).astype("<i2").tofile(folder / "a.dat")
    channels = "".join(f"{name}={n}\n" for n, name in enumerate(names, 1))
    (folder / "a.lay").write_text(
        f"[FileInfo]\nFile=a.dat\nFileType=Interleaved\nSamplingRate={rate}\nHeaderLength=0\n"
        f"Calibration=0.1\nWaveformCount={len(x)}\nDataType=0\n[Patient]\nFirst=\nLast=\nSex=\n"
        f"Hand=\nBirthDate=//\nTestDate=02/03/2001\nTestTime=04:05:06\n[ChannelMap]\n{channels}"
        f"{more}[Comments]\n"
    )
    return folder / "a.lay"


def curry(folder, x, names, rate):
    x.T.astype("<f4").tofile(folder / "a.cdt")

    def listed(name, rows):
        return f"\n{name} START\n{name} END\n{name} START_LIST\n{rows}\n{name} END_LIST\n"

    start = "".join(
        f"Start{part} = 1\n" for part in ["Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec"]
    )
    (folder / "a.cdt.dpa").write_text(
        f"NumSamples = {len(x.T)}\nNumChannels = {len(x)}\nNumTrials = 1\nSampleFreqHz = {rate}\n"
        f"SampleTimeUsec = {1e6 / rate}\nDataByteOrder = INTEL\nAmplifierInfo = \n"
        + start.replace("Year = 1", "Year = 2001")
        + f"DEVICE_PARAMETERS START\nDataUnit = uV\nNumChanThisGroup = {len(x)}\n"
        + "DEVICE_PARAMETERS END\n"
        + listed("LABELS", "\n".join(names))
        + listed("SENSORS", "\n".join(f"{n}\t{50 - n}\t60" for n in range(len(x))))
        + listed("IMPEDANCE_VALUES", " ".join(["5"] * len(x)))
        + listed("EPOCH_INFORMATION", "")
    )
    return folder / "a.cdt"


def _wfdb(folder, x, names, rate, file, kind):
    lines = [f"a {len(x)} {rate} {len(x.T)}"]
    lines += [f"{file} {kind} 10000(7)/mV 16 0 0 0 0 {name}" for name in names]
    (folder / "a.hea").write_text("\n".join(lines) + "\n")
    return np.rint(x * 10 + 7).astype("<i2")


def wfdb(folder, x, names, rate):
    _wfdb(folder, x, names, rate, "a.dat", "16").T.tofile(folder / "a.dat")
    return folder / "a.dat"


def wfdb_mat(folder, x, names, rate):
    savemat(folder / "a.mat", {"val": _wfdb(folder, x, names, rate, "a.mat", "16+24")}, format="4")
    return folder / "a.mat"


NAMED = [edf, bdf, csv, european_text, npz, mat_struct, mat_vectors, mat_fieldtrip, mat_73]
NAMED += [mat_eeglab, eeglab, fif, brainvision, nicolet, persyst, curry, wfdb, wfdb_mat]


def npy(folder, x, names, rate):
    np.save(folder / "a.npy", x)
    return folder / "a.npy"


def bare_text(folder, x, names, rate):
    np.savetxt(folder / "a.txt", x.T, "%.1f")
    return folder / "a.txt"


def _egi(folder, numbers, rate, version, bits, reach):
    date, size = (2001, 2, 3, 4, 5, 6, 0), (len(numbers), 1, bits, reach, len(numbers.T), 0)
    header = struct.pack(">i6hi5hih", version, *date, rate, *size)
    (folder / "a.raw").write_bytes(header + numbers.T.tobytes())
    return folder / "a.raw"


def egi(folder, x, names, rate):
    return _egi(folder, x.astype(">f4"), rate, 4, 0, 0)


def egi_integers(folder, x, names, rate):
    return _egi(folder, np.rint(x * 16).astype(">i2"), rate, 2, 16, 4096)


UNNAMED = [npy, bare_text, egi, egi_integers]


def mff(folder, x, rate, sensors=None):
    """EGI's folder format, for a net of 32 electrodes, the reference, and other named sensors."""
    with warnings.catch_warnings(action="ignore"):
        from mffpy.writer import BinWriter, Writer

    samples, writer = BinWriter(sampling_rate=rate), Writer(str(folder / "a.mff"))
    samples.add_block(x.astype("f4"))
    writer.addxml("fileInfo", recordTime=datetime(2001, 2, 3, microsecond=1, tzinfo=UTC))
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    writer.addbin(samples)
    if sensors:
        others = BinWriter(sampling_rate=rate, data_type="PNSData")
        others.add_block(np.array([*sensors.values()], "f4"))
        writer.addbin(others)
        listed = [{"name": name, "number": n, "unit": "uV"} for n, name in enumerate(sensors)]
        writer.addxml("PNSSet", name="set", amp_series="400", sensors=dict(enumerate(listed)))
    writer.write()
    return folder / "a.mff"
