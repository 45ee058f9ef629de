"""The RBF classifier. Its model lies in a memory, so one circuit serves every patient."""

from amaranth import Cat, Module, Mux, ResetInserter, Signal, Value, signed
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import Component, In, Out

from eegcore.hardware._integer_svm import MOST_VECTORS, Widths
from eegcore.hardware.circuits._arithmetic import Multiplier, NegativePower, saturate


class Classifier(Component):
    """The circuit of :class:`IntegerSVM`.

    First store each of the model's constants, by raising ``write`` with its ``address``. For each
    decision, raise ``clear`` for a cycle, then offer each ``feature`` with ``valid`` until it meets
    ``ready``. When ``done`` rises, ``result`` holds the margin.
    """

    def __init__(self, bits: int, features: int) -> None:
        self.bits, self.features, self.widths = bits, features, Widths(bits)
        self.depth = 1 + 2 * features + MOST_VECTORS * (1 + features)
        super().__init__(
            {
                "write": In(1),
                "address": In(range(self.depth)),
                "constant": In(self.widths.constant),
                "clear": In(1),
                "valid": In(1),
                "feature": In(self.widths.total),
                "ready": Out(1),
                "done": Out(1),
                "result": Out(signed(self.widths.margin)),
            }
        )

    def _reader(self, m: Module, advance: Signal) -> Value:
        """The constant whose turn it is. ``advance`` brings the next in the following cycle."""
        m.submodules.memory = memory = Memory(shape=len(self.constant), depth=self.depth, init=[])
        store, fetch = memory.write_port(), memory.read_port()
        position = Signal.like(self.address)
        m.d.comb += [store.en.eq(self.write), store.addr.eq(self.address)]
        m.d.comb += [store.data.eq(self.constant), fetch.addr.eq(position + advance)]
        m.d.sync += position.eq(fetch.addr)
        return fetch.data

    def elaborate(self, platform: None) -> Module:
        m, widths = Module(), self.widths
        m.submodules.scaler = scaler = Multiplier(widths.total + 1, widths.constant)
        m.submodules.squarer = squarer = Multiplier(widths.scaled + 1, widths.scaled)
        m.submodules.power = power = NegativePower(self.bits)
        advance, negative, last_vector = Signal(), Signal(), Signal()
        constant = self._reader(m, advance)

        # The scaled features go round in a ring, so that the one whose turn it is stands first.
        ring = [Signal(signed(widths.scaled), name=f"scaled_{n}") for n in range(self.features)]
        turn = Signal(range(self.features))
        exponent = Signal(2 * widths.scaled - widths.square_excess + self.features.bit_length())
        m.d.comb += squarer.factor.eq(squarer.value)
        m.d.comb += scaler.factor.eq(constant)
        m.d.comb += power.exponent.eq(saturate(exponent, power.exponent.shape()))

        def next_feature(pushed: Value, again: str, after: str) -> None:
            m.d.comb += advance.eq(1)
            m.d.sync += Cat(ring).eq(Cat(*ring[1:], pushed))
            with m.If(turn == self.features - 1):
                m.d.sync += turn.eq(0)
                m.next = after
            with m.Else():
                m.d.sync += turn.eq(turn + 1)
                m.next = again

        with m.FSM():
            with m.State("fetch"):
                m.next = "bias"
            with m.State("bias"):
                m.d.comb += advance.eq(1)
                m.d.sync += self.result.eq(constant)
                m.next = "centre"
            with m.State("centre"):
                m.d.comb += [self.ready.eq(1), advance.eq(self.valid)]
                m.d.sync += scaler.value.eq(self.feature - constant[: widths.total])
                with m.If(self.valid):
                    m.next = "scale"
            with m.State("scale"):
                m.d.comb += scaler.run.eq(1)
                scaled = scaler.result.shift_right(widths.gain_fraction)
                with m.If(scaler.done):
                    next_feature(saturate(scaled, ring[0].shape()), "centre", "weight")
            with m.State("weight"):
                m.d.comb += advance.eq(1)
                m.d.sync += exponent.eq(constant[: widths.exponent])
                m.d.sync += Cat(negative, last_vector).eq(constant[widths.exponent :])
                m.next = "subtract"
            with m.State("subtract"):
                m.d.sync += squarer.value.eq(abs(ring[0] - constant[: widths.scaled].as_signed()))
                m.next = "square"
            with m.State("square"):
                m.d.comb += squarer.run.eq(1)
                with m.If(squarer.done):
                    m.d.sync += exponent.eq(exponent + squarer.result[widths.square_excess :])
                    next_feature(ring[0], "subtract", "kernel")
            with m.State("kernel"):
                m.d.comb += power.run.eq(1)
                with m.If(power.done):
                    term = Mux(negative, -power.result, power.result)
                    m.d.sync += self.result.eq(self.result + term)
                    with m.If(last_vector):
                        m.next = "done"
                    with m.Else():
                        m.next = "weight"
            with m.State("done"):
                m.d.comb += self.done.eq(1)
        return ResetInserter(self.clear)(m)
