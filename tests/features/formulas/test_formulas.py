import antropy
import numpy as np
import pytest
import pywt
from scipy import signal, stats
from scipy.signal import correlate
from statsmodels.regression.linear_model import burg, yule_walker
from statsmodels.tsa.stattools import acf

from eegcore import InputError
from eegcore import features as F
from eegcore.data import Recording, load_bonn, simulate_signal
from eegcore.features import kernels
from eegcore.features._correlations import peak_correlations

TIME = np.arange(4096) / 256


def tone(hertz, amplitude=10):
    return amplitude * np.sin(2 * np.pi * hertz * TIME)


@pytest.fixture(params=["simulated", "real"])
def x(request, real):
    if request.param == "real":
        return Recording(real("samples/chb01-duplicate-label.edf")).read(0, 1280)[0]
    return simulate_signal(5, 256).round() + 0.5


@pytest.mark.parametrize("band", F.BANDS)
def test_a_tone_lands_in_its_band_with_half_its_squared_amplitude(band):
    hertz = round(np.sqrt(np.prod(F.BANDS[band])))
    powers = F.band_power_features(tone(hertz), 256, order=4)
    assert powers.pop(band) == pytest.approx(50, rel=0.05)
    assert max(powers.values()) < 1
    assert F.band_powers(tone(hertz), 256, F.BANDS)[band] == pytest.approx(50)


@pytest.mark.parametrize("length", [1279, 1280])
def test_parseval(x, length):
    x = x[:length]
    for band, filtered in F.bandpass_subbands(x, 256).items():
        assert F.power_spectrum(filtered, 256)[1].sum() == pytest.approx(
            F.band_power_features(x, 256)[band]
        )
    np.testing.assert_allclose(
        F.power_spectrum(x, 256)[1], signal.periodogram(x, detrend=False, scaling="spectrum")[1]
    )


def test_z001(real):
    real("bonn")
    powers = F.band_power_features(load_bonn().signals[0], 173.61)
    np.testing.assert_allclose(
        list(powers.values()), [461.013, 372.198, 506.381, 266.044, 37.118], atol=5e-4
    )


@pytest.mark.parametrize("wavelet", F.WAVELETS)
def test_biorthogonal_bands_have_the_papers_lengths_and_sum_back(wavelet):
    x = simulate_signal(4097 / 256, 256)
    bands = F.biorthogonal_subbands(x, 256, wavelet=wavelet)
    assert [len(band) for band in bands.values()] == [256, 256, 256, 1024, 4096]

    def up(low, high=None):
        return pywt.idwt(low, high, wavelet, "periodization")

    slow = up(up(bands["delta"] + bands["theta"], bands["alpha"]))
    np.testing.assert_allclose(up(up(slow + bands["beta"])) + bands["gamma"], x[:4096], atol=1e-7)


def test_fuzzy_features_of_a_tone():
    features = F.fuzzy_knn_features(tone(96), 256, wavelet="bior6.8")
    assert len(features) == 15
    found = [features[f"gamma_{name}"] for name in ("variance", "energy", "psd_max")]
    assert found == pytest.approx([50, 50 * 4096, (10 * 2048) ** 2], rel=0.01)


def test_db4_bands_sum_back(x):
    np.testing.assert_allclose(sum(F.db4_subbands(x, 256).values()), x, atol=1e-8)


def test_five_class_against_scipy_and_statsmodels(x):
    features = F.five_class_features(x, 256)
    assert len(features) == 104
    for name, band in {"signal": x, "alpha": F.db4_subbands(x, 256)["alpha"]}.items():
        r = acf(band, nlags=20)
        expected = {
            "kurtosis": stats.kurtosis(band, fisher=False),
            "skewness": stats.skew(band),
            "variance": stats.tvar(band),
            "rms_diff2": np.sqrt(np.mean(np.convolve(band, [1, -2, 1], "valid") ** 2)),
            "acf_min": r.min(),
            "acf_std": stats.tstd(r),
            "acf_sum_abs": np.abs(r).sum(),
        }
        assert {key: features[f"{name}_{key}"] for key in expected} == pytest.approx(expected)
    raw = F.five_class_features(x, 256, autocorrelation="raw")["signal_acf_std"]
    assert raw == pytest.approx(stats.tstd(np.correlate(x, x, "full")))


def test_bandwidth_and_energy_share_of_known_spectra():
    freqs = np.fft.rfftfreq(4096, 1 / 256)
    halving_in_a_hertz = np.fft.irfft(2 ** (-np.abs(freqs - 20) / 2))
    assert F.five_class_features(halving_in_a_hertz, 256)["bandwidth_3db"] == pytest.approx(2)
    shares = [F.five_class_features(tone(f), 256)["approximation_energy_percent"] for f in (1, 50)]
    assert shares == pytest.approx([100, 0], abs=1)


@pytest.mark.filterwarnings("ignore:yule_walker currently")
def test_preseizure_against_antropy_statsmodels_and_scipy(x):
    computed, printed = (
        F.preseizure_knn_features(x, 256, reading=r) for r in ("computed", "printed")
    )
    assert len(computed) == len(printed) == 26
    assert list(computed)[3:6] == ["mobility_squared", "complexity", "mobility"]
    assert list(printed)[3:6] == ["activity", "mobility", "complexity"]
    mobility, complexity = antropy.hjorth_params(x)
    assert computed["mobility"] == pytest.approx(mobility, rel=1e-5)
    assert computed["complexity"] == pytest.approx(mobility * np.sqrt(complexity**2 - 1), rel=1e-5)
    assert computed["zero_crossing_rate"] == antropy.num_zerocross(x, normalize=True)
    values, counts = np.unique(x, return_counts=True)
    assert computed["mode"] == values[counts.argmax()]
    assert printed["entropy"] == pytest.approx(stats.entropy(counts, base=2))
    pixels = np.histogram(np.clip(x, 0, 1), (np.arange(257) - 0.5) / 255)[0]
    assert computed["image_entropy"] == pytest.approx(stats.entropy(pixels, base=2))
    assert computed["renyi_entropy"] == pytest.approx(-np.log(1280 * computed["total_power"]))
    freqs, power = signal.periodogram(x, 256, scaling="spectrum")
    assert computed["theta_power"] == pytest.approx(power[(freqs >= 4) & (freqs < 8)].sum())
    for method, theirs in {
        "yule-walker": yule_walker(x, 8, "mle", demean=False)[0],
        "burg": burg(x, 8, demean=False)[0],
    }.items():
        ours = F.preseizure_knn_features(x, 256, ar_method=method)
        np.testing.assert_allclose([ours[f"ar{k}"] for k in range(1, 9)], -theirs, atol=1e-8)


def test_channel_svm_against_antropy_and_scipy(x):
    features = F.channel_svm_features(x, 256)
    assert features["fractal_dimension"] == pytest.approx(antropy.higuchi_fd(x, kmax=5))
    assert features["std"] == pytest.approx(stats.tstd(x))
    assert features["kurtosis"] == pytest.approx(
        stats.kurtosis(x, fisher=False) * (1279 / 1280) ** 2
    )


def test_channel_svm_known_answers():
    assert F.channel_svm_features(tone(10) + tone(30), 256)["spectral_variance"] == pytest.approx(
        100
    )
    ramp = F.channel_svm_features(TIME, 256)
    assert (ramp["fractal_dimension"], ramp["line_length"]) == pytest.approx((1, TIME[-1]))
    white = F.channel_svm_features(np.random.default_rng(0).normal(size=(200, 1024)), 256)
    assert (white["hurst"].mean(), white["fractal_dimension"].mean()) == pytest.approx(
        (0.52, 2), abs=0.02
    )


def plain_formulas(x, sfreq):
    x = x - x[0]  # exact for a large offset, so the reference does not lose digits to it
    x, n = x - x.mean(), len(x)
    s, lags = x.std(ddof=1), np.arange(1, 6)
    curves = [
        np.mean([np.abs(np.diff(x[m::k])).mean() * (n - 1) / k**2 for m in range(k)]) for k in lags
    ]
    freqs, power = signal.periodogram(x, sfreq, scaling="spectrum")
    centroid = np.average(freqs, weights=power)
    return [
        s,
        np.polyfit(np.log(1 / lags), np.log(curves), 1)[0],
        np.log(np.ptp(np.cumsum(x)) / s) / np.log(n),
        np.mean((x / s) ** 4),
        np.abs(np.diff(x)).sum(),
        np.average((freqs - centroid) ** 2, weights=power),
        *(value for value in F.band_powers(x, sfreq, F.BANDS).values()),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_fast_path_gives_the_plain_formulas(seed):
    rng = np.random.default_rng(seed)
    length, sfreq = rng.integers(16, 3000), rng.uniform(170, 1000)
    x = signal.lfilter([1], [1, -rng.uniform(0, 0.99)], rng.standard_t(3, (2, 20, length)))
    x = x * 10 ** rng.uniform(-1, 3) + rng.choice([0, 1e3, -1e6, 1e9])
    second = np.apply_along_axis(plain_formulas, -1, x, sfreq)
    defined, fast = (
        np.stack(list(function(x, sfreq, bands=F.BANDS).values()), axis=-1)
        for function in (F.channel_svm_features, kernels.channel_svm_features)
    )
    np.testing.assert_allclose(defined, second, rtol=1e-9)
    np.testing.assert_allclose(fast, defined, rtol=1e-9)


def test_rows_do_not_depend_on_their_block_or_thread():
    x = np.random.default_rng(0).normal(size=(4301, 1024))
    together = np.array(list(kernels.channel_svm_features(x, 256).values()))
    for row in (0, 63, 64, 2047, 2048, 4300):
        np.testing.assert_allclose(together[:, row], plain_formulas(x[row], 256)[:6], rtol=1e-9)


def test_fixed_point_features_converge_and_lie_on_their_grid(x):
    exact = np.array(list(F.channel_svm_features(x, 256).values()))
    words = {
        bits: np.array(list(F.fixed_point_features(x, 256, bits=bits).values()))
        for bits in (8, 16, 28)
    }
    errors = [np.abs(word / exact - 1).max() for word in words.values()]
    assert errors[0] > 0.01 > errors[1] > 1e-5 > errors[2]
    assert words[8][0] % 4 == 0


def test_extended_features_see_a_waves_direction():
    rising = F.extended_features(signal.sawtooth(2 * np.pi * TIME) + tone(7, 1e-4), 256)
    assert len(rising) == 207
    assert rising["ordinal_lag1_0123"] > 0.95 and rising["ordinal_lag1_3210"] == 0
    assert sum(v**2 for k, v in rising.items() if k.startswith("ordinal_lag3")) == pytest.approx(1)


def test_what_a_signal_lacks_is_said():
    with pytest.raises(InputError, match="gamma band .* above 160 Hz; got 128"):
        F.band_power_features(TIME, 128)
    with pytest.raises(InputError, match="128 samples or more"):
        F.fuzzy_knn_features(TIME[:100], 256)


def test_peak_correlations_against_scipy():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(3, 500))
    x[1] = -np.roll(x[0], 30) + 0.1 * x[1]
    r, lags = peak_correlations(x)
    a, b = (row - row.mean() for row in x[:2])
    expected = correlate(a, b) / np.linalg.norm(a) / np.linalg.norm(b)
    assert r[0, 1] == r[1, 0] == pytest.approx(expected.min()) and r[0, 1] < -0.9
    assert (lags[0, 1], lags[1, 0]) == (-30, 30)
    assert np.abs(peak_correlations(x, reverse=True)[0]).max() < 0.25


def test_gabaras_formulas_as_printed():
    tone, ramp = np.sin(2 * np.pi * 20 * np.arange(1024) / 256), np.arange(1024.0)
    printed = F.printed_channel_svm_features(np.array([tone, ramp]), 256)
    # Both sides of a 20 Hz tone lie 20 Hz from their centroid. A ramp's curves are 1023 / k long.
    assert printed["spectral_variance"][0] == pytest.approx(400, rel=0.01)
    assert printed["fractal_dimension"][1] == pytest.approx(np.log(1023 / 5) / np.log(1 / 5))
