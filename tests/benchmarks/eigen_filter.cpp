// The ring filter as its equations read, on Eigen's fixed-size matrices. It reads what EdgeIdh.Race's Pulses wrote,
// and prints the processor seconds of one pass and then each record's last state.
#include <Eigen/Dense>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <numbers>
#include <vector>

constexpr int N = 13, Rows = 16;
constexpr double Tau = 2 * std::numbers::pi;
using Vector = Eigen::Matrix<double, N, 1>;
using Matrix = Eigen::Matrix<double, N, N>;
using RowValues = Eigen::Matrix<double, Rows, 1>;

static Vector by_kind(double z, double alpha, double sigma, double gamma) {
  Vector sd;
  sd << z, Eigen::Vector4d::Constant(alpha), Eigen::Vector4d::Constant(sigma), Eigen::Vector4d::Constant(gamma);
  return sd.cwiseAbs2();
}

class Filter {
public:
  Vector x;

  explicit Filter(const double* start) : x(start) {
    for (int i = 0; i < 4; i++) {
      const int next = (i + 1) % 4;
      c(i, 1 + i) = c(4 + i, 5 + i) = c(12 + i, 9 + next) = 1;
      c(8 + i, 5 + i) = c(12 + i, 9 + i) = -1;
      c(12 + i, 5 + i) = c(12 + i, 5 + next) = -2;
      d(4 + i) = 0.06, d(8 + i) = -0.3, d(12 + i) = next == 0 ? -Tau : 0;
    }
    normals = c.transpose();
  }

  void run_beat(const double* residual, int samples) {
    const Vector drift = by_kind(0.002, 0.001, 0.003, 0.005) / samples;
    for (int j = 0; j < samples; j++) {
      predict(j * Tau / samples, Tau / samples, drift);
      const Vector column = p.col(0);
      const double s = p(0, 0) + 0.02 * 0.02 * samples / 1000;
      const Vector k = column / s;
      walk(k, residual[j] - x(0));
      p.noalias() -= k.lazyProduct(column.transpose());
    }
  }

private:
  const Vector start_variance = by_kind(0.02, 0.01, 0.03, 0.05);
  Matrix p = start_variance.asDiagonal(), a = Matrix::Identity(), work;
  Eigen::Matrix<double, Rows, N> c = Eigen::Matrix<double, Rows, N>::Zero();
  Eigen::Matrix<double, N, Rows> normals, pushes;
  RowValues d = RowValues::Zero();

  static Eigen::Array4d wrap(const Eigen::Array4d& rad) { return rad - Tau * (rad / Tau).rint(); }

  void predict(double theta, double h, const Vector& drift) {
    const Eigen::Array4d alpha = x.segment<4>(1), sigma = x.segment<4>(5), distance = theta - x.segment<4>(9).array();
    const Eigen::Array4d now = wrap(distance) / sigma, before = wrap(distance - h) / sigma;
    const Eigen::Array4d e = (-0.5 * now.square().min(100)).exp(), f = (-0.5 * before.square().min(100)).exp();
    const Eigen::Array4d held = alpha.cube() / (alpha.square() + 0.01 * 0.01);
    a.block<1, 4>(0, 1) = (e - f).transpose();
    a.block<1, 4>(0, 5) = (held * (now.square() * e - before.square() * f) / sigma).transpose();
    a.block<1, 4>(0, 9) = (held * (now * e - before * f) / sigma).transpose();
    x(0) += (alpha * (e - f)).sum();

#ifdef LAZY
    work.noalias() = a.lazyProduct(p);
    p.noalias() = work.lazyProduct(a.transpose());
#else
    work.noalias() = a * p;
    p.noalias() = work * a.transpose();
#endif
    for (int i = 0; i < N; i++) p(i, i) += (i == 0 ? 1 : 1 - p(i, i) / start_variance(i)) * drift(i);
  }

  // Moves the state as far as the constraints let it.
  void walk(Vector k, double innovation) {
    int held[Rows], count = 0;
    double lengths[Rows];
    for (unsigned met = 0;;) {
      const RowValues slack = c.lazyProduct(x) - d, rate = -innovation * c.lazyProduct(k);
      int row = -1;
      double fraction = 1;
      for (int i = 0; i < Rows; i++) {
        const double firm = slack(i) < 1e-12 ? 0 : slack(i);
        if (!(met >> i & 1) && firm < fraction * rate(i)) row = i, fraction = firm / rate(i);
      }
      x += fraction * innovation * k;
      if (row < 0) return;

      met |= 1u << row;
      k *= 1 - fraction;
      Vector push = p.lazyProduct(normals.col(row));
      const double free_length = normals.col(row).dot(push);
      for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++) push -= normals.col(held[i]).dot(push) / lengths[i] * pushes.col(i);
      const double length = normals.col(row).dot(push);
      if (length <= 1e-12 * free_length) continue;

      k -= normals.col(row).dot(k) / length * push;
      pushes.col(count) = push, lengths[count] = length, held[count++] = row;
    }
  }
};

static std::vector<Vector> run(const std::vector<double>& numbers) {
  std::vector<Vector> states;
  for (const double* at = numbers.data(); at < numbers.data() + numbers.size();) {
    Filter filter(at);
    at += N;
    for (int beats = *at++; beats > 0; beats--, at += 1 + static_cast<int>(*at)) filter.run_beat(at + 1, *at);
    states.push_back(filter.x);
  }
  return states;
}

int main(int, char** arguments) {
  std::ifstream file(arguments[1], std::ios::binary);
  std::vector<double> numbers;
  for (double number; file.read(reinterpret_cast<char*>(&number), sizeof number);) numbers.push_back(number);

  constexpr int passes = 3;
  std::vector<Vector> states = run(numbers);
  const std::clock_t before = std::clock();
  for (int pass = 0; pass < passes; pass++) states = run(numbers);
  std::printf("%g", static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC / passes);
  for (const Vector& state : states)
    for (const double value : state) std::printf(" %.17g", value);
  std::printf("\n");
}
