#include "python_rule.hpp"

#include <fmt/format.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>

#include <Eigen/Core>
#include <algorithm>
#include <cstring>

#include "opinfer/core/check.hpp"
#include "opinfer/kit/equation.hpp"

namespace opinfer::python {
namespace {

namespace nb = nanobind;

// A row for each quantity, and a column for each update. Rule._evaluate names the rows.
using Quantities = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// Writes down what an agent sees, for Python to read as arrays.
class Packer {
 public:
  Packer(const kit::Declaration& declaration, std::span<const Neighbour> neighbours,
         std::span<const Transition> transitions)
      : declaration_(declaration),
        neighbours_(neighbours),
        parameters_(std::ssize(declaration.parameters)),
        k_(std::ssize(neighbours)),
        seen_(kOwnRows + parameters_ + kBlocks * k_ +
                  (declaration.depth + declaration.traits) * (k_ + 1) + declaration.inputs,
              transitions.size()) {
    for (int t = 0; t < seen_.cols(); ++t) look(transitions[t].before, seen_.col(t));
  }

  Eigen::Index rows() const { return seen_.rows(); }

  // All transitions under these values, which are those of Equation::evaluate.
  void pack(std::span<const double> values, Eigen::Ref<Quantities> to) const {
    to = seen_;
    for (int p = 0; p < parameters_; ++p) to.row(kOwnRows + p) = values[p];
    const bool shares = declaration_.weights == kit::Weights::kShares;
    const bool weighted = declaration_.weights != kit::Weights::kNone;
    to.row(kSelfWeight) = shares ? values.back() : 1;
    for (int j = 0; j < k_; ++j) {
      const double weight = weighted ? values[parameters_ + j] : 1;
      const auto present = seen_.row(row_of(kPresent, j));
      to.row(row_of(kWeight, j)) = weight * present;
      if (shares) to.row(kSelfWeight) += weight * (1 - present);
    }
  }

 private:
  enum OwnRow : std::int8_t { kOpinion, kAnchor, kSelfWeight, kTime, kOwnRows };
  enum Block : std::int8_t { kTheirOpinion, kGap, kWeight, kSign, kPresent, kBlocks };

  Eigen::Index row_of(int block, int j) const { return kOwnRows + parameters_ + block * k_ + j; }

  void look(const Situation& now, Quantities::ColXpr column) const {
    column.setZero();
    column[kOpinion] = now.own();
    column[kAnchor] = now.anchor;
    column[kTime] = now.time;
    const auto past_and_traits = [&](int agent, Eigen::Index row, Eigen::Index stride) {
      for (int lag = 1; lag <= declaration_.depth; ++lag, row += stride) {
        column[row] = now.earlier(agent, lag);
      }
      for (int z = 0; z < declaration_.traits; ++z, row += stride) {
        column[row] = now.trait(agent, z);
      }
    };
    for (int j = 0; j < k_; ++j) {
      const int other = neighbours_[j].agent;
      const bool present = now.present(other);
      column[row_of(kTheirOpinion, j)] = now.seen(other);
      column[row_of(kGap, j)] = now.gap(other);
      column[row_of(kSign, j)] = neighbours_[j].sign;
      column[row_of(kPresent, j)] = present ? 1 : 0;
      past_and_traits(present ? other : now.agent, row_of(kBlocks, j), k_);
    }
    past_and_traits(now.agent, row_of(kBlocks + declaration_.depth + declaration_.traits, 0), 1);
    for (int u = 0; u < declaration_.inputs; ++u) {
      column[rows() - declaration_.inputs + u] = now.input(u);
    }
  }

  const kit::Declaration& declaration_;
  std::span<const Neighbour> neighbours_;
  Eigen::Index parameters_;
  Eigen::Index k_;
  Quantities seen_;
};

// NumPy carries no derivatives, so they are forward differences,
//
//   d f / d v_c = (f(v + h_c e_c) - f(v)) / h_c.
//
// A call into Python costs far more than an update does. So the moved values go into the same call,
// as further updates.
class PythonEquation : public kit::detail::Equation {
 public:
  explicit PythonEquation(nb::handle evaluate) : evaluate_(evaluate) {}

  void evaluate(const kit::Declaration& declaration, std::span<const Neighbour> neighbours,
                std::span<const double> values, std::span<const Transition> transitions,
                std::span<double> next, std::span<double> jacobian) const override {
    if (transitions.empty()) return;
    const Eigen::Index count = std::ssize(transitions);
    const Eigen::Index moved = jacobian.empty() ? 0 : std::ssize(values);
    const Packer packer(declaration, neighbours, transitions);
    Quantities packed(packer.rows(), count * (1 + moved));
    packer.pack(values, packed.leftCols(count));
    std::vector<double> trial(values.begin(), values.end());
    Eigen::ArrayXd steps(moved);
    for (int c = 0; c < moved; ++c) {
      trial[c] += step_of(declaration, c, values[c]);
      steps[c] = trial[c] - values[c];
      packer.pack(trial, packed.middleCols(count * (1 + c), count));
      trial[c] = values[c];
    }

    Quantities results(1 + moved, count);
    call(packed, neighbours.size(), results);
    std::copy_n(results.data(), count, next.begin());
    Eigen::Map<Quantities>(jacobian.data(), count, moved) =
        ((results.bottomRows(moved).rowwise() - results.row(0)).colwise() / steps).transpose();
  }

 private:
  // A parameter's step stays within its range.
  static double step_of(const kit::Declaration& declaration, int c, double value) {
    constexpr double kRelativeStep = 1e-7;
    constexpr double kLeastParameter = 0.01;
    if (c >= declaration.parameters.size()) return kRelativeStep * std::max(value, 1.0);
    const Range range = declaration.parameters[c].range;
    const double least = kLeastParameter * std::min(range.high - range.low, 1.0);
    const double step = kRelativeStep * std::max(std::abs(value), least);
    return range.contains(value + step) ? step : -step;
  }

  void call(const Quantities& packed, std::size_t neighbours, Quantities& results) const {
    const nb::gil_scoped_acquire gil;
    const nb::object answer = evaluate_(nb::bytes(packed.data(), packed.size() * sizeof(double)),
                                        neighbours, packed.cols());
    // Python has kept the exception, and raises it once the command has ended.
    if (answer.is_none()) throw std::runtime_error("its Python function raised an exception");
    const auto bytes = nb::cast<nb::bytes>(answer);
    OPINFER_CHECK(bytes.size() == results.size() * sizeof(double));
    std::memcpy(results.data(), bytes.data(), bytes.size());
  }

  nb::handle evaluate_;
};

template <typename Value>
Value field(nb::handle object, const char* name) {
  Value value{};
  if (nb::try_cast(object.attr(name), value)) return value;
  throw InputError(
      fmt::format("a Python rule cannot have {}={}", name, nb::repr(object.attr(name)).c_str()));
}

// `words` are in the order of the enumeration.
template <typename Choice>
Choice choice(nb::handle rule, const char* name, const std::vector<std::string>& words) {
  const auto word = field<std::string>(rule, name);
  const auto found = std::ranges::find(words, word);
  if (found != words.end()) return static_cast<Choice>(found - words.begin());
  throw InputError(fmt::format("{} cannot be '{}'; {}", name, word, suggest(word, words)));
}

kit::Parameter parameter_of(nb::handle name, nb::handle stated) {
  kit::Parameter parameter{.name = nb::str(name).c_str(),
                           .range = {field<double>(stated, "low"), field<double>(stated, "high")},
                           .help = field<std::string>(stated, "help")};
  if (const auto draw = field<std::optional<std::pair<double, double>>>(stated, "draw")) {
    parameter.draw = {draw->first, draw->second};
  }
  return parameter;
}

}  // namespace

RuleOffer python_rule(nb::handle rule, nb::handle evaluate) {
  kit::Declaration declaration{
      .name = field<std::string>(rule, "name"),
      .summary = field<std::string>(rule, "summary"),
      .weights = choice<kit::Weights>(rule, "weights", {"shares", "free", "none"}),
      .negative_edges =
          choice<NegativeEdges>(rule, "negative_edges", {"never", "allowed", "required"}),
      // Models and suites store their rules' options, and so know a changed function by this one.
      .options = {{"python_source", field<std::string>(rule, "checksum"),
                   "The checksum of the Python function."}},
      .default_candidate = field<bool>(rule, "default_candidate"),
      .depth = field<int>(rule, "depth"),
      .inputs = field<int>(rule, "inputs"),
      .traits = field<int>(rule, "traits")};
  for (const auto& [name, stated] : nb::dict(rule.attr("parameters"))) {
    declaration.parameters.push_back(parameter_of(name, stated));
  }
  return {kit::detail::equation_info(declaration), [=](const Options& options) {
            return kit::detail::equation_rule(declaration,
                                              std::make_unique<PythonEquation>(evaluate), options);
          }};
}

}  // namespace opinfer::python
