"""The ring filter as its equations read, on filterpy's extended Kalman filter. filterpy has no constraints, so those are NumPy."""

import numpy as np
from filterpy.kalman import ExtendedKalmanFilter

TAU = 2 * np.pi
KINDS = [1, 4, 4, 4]
START_VARIANCE = np.repeat([0.02, 0.01, 0.03, 0.05], KINDS) ** 2
DRIFT_PER_BEAT = np.repeat([0.002, 0.001, 0.003, 0.005], KINDS) ** 2
H = np.eye(1, 13)
ONE, NEXT, NONE = np.eye(4), np.roll(np.eye(4), 1, axis=1), np.zeros((4, 4))
C = np.pad(np.block([[ONE, NONE, NONE], [NONE, ONE, NONE], [NONE, -ONE, NONE], [NONE, -2 * (ONE + NEXT), NEXT - ONE]]), ((0, 0), (1, 0)))
D = np.array([0] * 4 + [0.06] * 4 + [-0.3] * 4 + [0, 0, 0, -TAU])


class Filter(ExtendedKalmanFilter):
    def __init__(self, start):
        super().__init__(dim_x=13, dim_z=1)
        self.x, self.P, self.constrained_steps = np.array(start), np.diag(START_VARIANCE), 0

    def run_beat(self, residual):
        h, drift = TAU / len(residual), DRIFT_PER_BEAT / len(residual)
        self.R[0, 0] = 0.02**2 * len(residual) / 1000
        for j, measured in enumerate(residual):
            easing = 1 - self.P.diagonal() / START_VARIANCE
            easing[0] = 1
            np.fill_diagonal(self.Q, drift * easing)
            self.predict(u=np.array([[j * h], [j * h - h]]))
            self.constrain_or_update(measured)

    def predict_x(self, u=0):
        """u is the phase now and a sample ago. This also sets the Jacobian that predict() goes on to use."""
        alpha, sigma = self.x[1:5], self.x[5:9]
        distance = u - self.x[9:]
        x = (distance - TAU * np.rint(distance / TAU)) / sigma
        bell = np.exp(-np.minimum(x * x, 100) / 2)
        slope = alpha**3 / (alpha**2 + 0.01**2) / sigma * x * bell
        both = np.hstack([bell, x * slope, slope])
        self.F[0, 1:] = both[0] - both[1]
        self.x[0] += alpha @ self.F[0, 1:5]

    def constrain_or_update(self, measured):
        column, s, innovation = self.P[:, 0].copy(), self.P[0, 0] + self.R[0, 0], measured - self.x[0]
        k, g, met, held = column / s, np.zeros(13), np.zeros(16, bool), []
        while True:
            slack, rate = C @ (self.x + g * innovation) - D, C @ k * -innovation
            slack[slack < 1e-12] = 0
            crossed = np.flatnonzero((slack < rate) & ~met)
            if len(crossed) == 0:
                break
            row = crossed[np.argmin(slack[crossed] / rate[crossed])]
            met[row], fraction = True, slack[row] / rate[row]
            g, k, push = g + fraction * k, (1 - fraction) * k, self.P @ C[row]
            free_length = C[row] @ push
            for normal, other in held * 2:
                push -= (normal @ push) * other
            if (length := C[row] @ push) > 1e-12 * free_length:
                held.append((C[row], push / length))
                k -= (C[row] @ k) * held[-1][1]

        if not met.any():
            self.update(np.array([measured]), lambda _: H, lambda x: x[:1])
            return

        self.constrained_steps += 1
        g += k
        self.x += g * innovation
        self.P -= np.outer(column, column) / s


def run(numbers):
    """Takes what EdgeIdh.Race's Pulses wrote. Gives each record's last state, and how many steps met a constraint."""
    at, states, constrained = 0, [], 0
    while at < len(numbers):
        kalman, beats, at = Filter(numbers[at : at + 13]), int(numbers[at + 13]), at + 14
        for _ in range(beats):
            end = at + 1 + int(numbers[at])
            kalman.run_beat(numbers[at + 1 : end])
            at = end
        states.extend(kalman.x)
        constrained += kalman.constrained_steps
    return states, constrained
