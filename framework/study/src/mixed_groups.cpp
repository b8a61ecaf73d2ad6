// A permutation test. Let e_i(t) be the part of i's move that its own past, its inputs and the
// question do not explain, and z_i(t) the mean opinion of those whom it could see, less that of
// everyone on the question. Each discussion d and step t has the score s_dt = Σ_i e_i(t) z_i(t),
// and
//
//   T = Σ s_dt / √(Σ s_dt²).
//
// If nobody influences anybody, it makes no difference in which group a person sat. So people
// change seats, with all their answers, and T is computed again. The denominator keeps the test
// near its level where a group shares shocks, which widen the scores but leave their mean at 0; see
// Chung and Romano (2013) on studentised permutation tests.

#include "mixed_groups.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "opinfer/core/parallel.hpp"
#include "regression.hpp"

namespace opinfer::study {
namespace {

// Where someone really sat.
struct Seat {
  const Discussion* discussion;
  int agent;
  int person;  // The same on every question.
};

// Everyone who faced one question. The seats of a discussion lie side by side.
struct Room {
  std::vector<Seat> seats;
  std::vector<State> residuals;  // e, by step and seat; 0 where there is no move.
  std::vector<State> opinions;   // Likewise, less the room's mean; missing where there is none.
};

std::vector<Room> seat_people(const std::vector<Discussions>& blocks, int& people) {
  std::map<std::pair<std::string, int>, int> numbers;
  std::vector<Room> rooms;
  for (const Discussions& block : blocks) {
    Room& room = rooms.emplace_back();
    for (const Discussion* one : block) {
      const State anchors = one->answers.anchors();
      for (int i = 0; i < one->size(); ++i) {
        if (is_missing(anchors[i])) continue;
        const auto number = numbers.emplace(std::pair(one->group, i), numbers.size()).first;
        room.seats.push_back({one, i, number->second});
      }
      room.opinions.resize(std::max<std::size_t>(room.opinions.size(), one->steps()));
    }
    for (int t = 0; t < room.opinions.size(); ++t) {
      for (const Seat& seat : room.seats) {
        const Discussion& one = *seat.discussion;
        room.opinions[t].push_back(t < one.steps() ? one.answers.states[t][seat.agent] : kMissing);
      }
      const double mean = Moments().add(room.opinions[t]).mean;
      for (double& opinion : room.opinions[t]) opinion -= mean;
    }
    room.residuals.assign(room.opinions.size(), State(room.seats.size()));
  }
  people = static_cast<int>(numbers.size());
  return rooms;
}

// The move, and then what may explain it without any influence. Empty where there is no move.
Eigen::VectorXd move_and_past(const Seat& seat, int time) {
  const Discussion& one = *seat.discussion;
  if (is_missing(one.move(seat.agent, time))) return {};
  const Situation now{seat.agent, one.answers.states[time], 0, &one.answers, time};
  Eigen::VectorXd row(4 + 2 * one.answers.inputs.size());
  row << one.move(seat.agent, time), now.own(), now.earlier(seat.agent, 1),
      now.earlier(seat.agent, time), one.inputs(seat.agent, time);
  return row;
}

// One regression for each step, with an intercept for each room. It does not use who sat where.
void set_residuals(std::vector<Room>& rooms, int time) {
  const int columns = 4 + 2 * static_cast<int>(rooms[0].seats[0].discussion->answers.inputs.size());
  Eigen::MatrixXd scatter = Eigen::MatrixXd::Zero(columns, columns);
  std::vector<RowSums> sums(rooms.size(), RowSums(columns));
  for (int r = 0; r < rooms.size(); ++r) {
    for (const Seat& seat : rooms[r].seats) {
      if (const Eigen::VectorXd row = move_and_past(seat, time); row.size() > 0) sums[r].add(row);
    }
    scatter += sums[r].scatter();
  }
  Eigen::VectorXd to_residual(columns);
  to_residual << 1, -coefficients_of(scatter);
  for (int r = 0; r < rooms.size(); ++r) {
    for (int s = 0; s < rooms[r].seats.size(); ++s) {
      const Eigen::VectorXd row = move_and_past(rooms[r].seats[s], time);
      if (row.size() == 0) continue;
      constexpr double kRounding = 1e-9;
      const double residual = to_residual.dot(row - sums[r].mean());
      rooms[r].residuals[time][s] = std::abs(residual) > kRounding ? residual : 0;
    }
  }
}

// T, where the people take the seats of each room in the order of their lots.
double statistic_under(const std::vector<Room>& rooms, const std::vector<double>& lots) {
  double sum = 0;
  double squares = 0;
  for (const Room& room : rooms) {
    std::vector<int> sitter(room.seats.size());  // By seat, the real seat of who sits there now.
    std::iota(sitter.begin(), sitter.end(), 0);
    if (!lots.empty()) {
      std::ranges::stable_sort(sitter, {}, [&](int s) { return lots[room.seats[s].person]; });
    }
    for (std::size_t first = 0, last = 0; first < sitter.size(); first = last) {
      const Discussion& one = *room.seats[first].discussion;
      while (last < sitter.size() && room.seats[last].discussion == &one) ++last;
      State now(one.size(), kMissing);
      for (int t = 0; t < room.opinions.size(); ++t) {
        for (auto s = first; s < last; ++s) now[room.seats[s].agent] = room.opinions[t][sitter[s]];
        const State means = one.seen_means(now, t);
        double score = 0;
        for (auto s = first; s < last; ++s) {
          const double mean = means[room.seats[s].agent];
          if (!is_missing(mean)) score += room.residuals[t][sitter[s]] * mean;
        }
        sum += score;
        squares += score * score;
      }
    }
  }
  return squares > 0 ? sum / std::sqrt(squares) : 0;
}

}  // namespace

ConditionVerdict test_against_mixed_groups(const std::vector<Discussions>& blocks,
                                           const Random& random) {
  int people = 0;
  std::vector<Room> rooms = seat_people(blocks, people);
  std::size_t steps = 0;
  double answers = 0;
  for (const Room& room : rooms) {
    steps = std::max(steps, room.opinions.size());
    answers += room.opinions.size() * room.seats.size();
  }
  parallel_for(static_cast<int>(steps), [&](int time) { set_residuals(rooms, time); });

  constexpr double kMostAnswersMixed = 5e8;
  const int resamples = static_cast<int>(std::clamp(kMostAnswersMixed / answers, 399.0, 1999.0));
  std::vector<double> mixed(resamples);
  parallel_for(resamples, [&](int k) {
    Random own = random.fork(k);
    std::vector<double> lots(people);
    for (double& lot : lots) lot = own.uniform();
    mixed[k] = statistic_under(rooms, lots);
  });
  // Two-sided, since people may also move away from each other. That is rare, and gets a fifth
  // of the error.
  constexpr double kTie = 1e-9;
  const double real = statistic_under(rooms, {});
  const auto above = std::ranges::count_if(mixed, [&](double t) { return t >= real - kTie; });
  const auto below = std::ranges::count_if(mixed, [&](double t) { return t <= real + kTie; });
  return {std::min(std::min((above + 1) / 0.8, (below + 1) / 0.2) / (resamples + 1), 1.0),
          ConditionVerdict::Method::kMixedGroups, resamples};
}

}  // namespace opinfer::study
