#include "motion/tappets.hpp"

#include <cmath>
#include <utility>

namespace hashigo::motion {
namespace {

/// `to` is included, and `from` is not.
void pass_tappets(std::vector<Tappet>& tappets, double from, double to) {
  for (Tappet& one : tappets) {
    const bool is_passed =
        to > from ? one.phase > from && one.phase <= to : one.phase < from && one.phase >= to;
    const Tappet::Action action = to > from ? one.forward : one.backward;
    if (is_passed && action != Tappet::Action::none)
      one.is_on = action == Tappet::Action::invert ? !one.is_on : action == Tappet::Action::on;
  }
}

}  // namespace

void Tappets::follow(std::optional<double> phase, double start, double period) {
  const std::optional<double> before = std::exchange(last_phase, phase);
  if (!phase || !before) return;
  if (std::abs(*phase - *before) <= period / 2) return pass_tappets(all, start + *before, start + *phase);
  for (Tappet& one : all) one.is_on = false;
  pass_tappets(all, *phase < *before ? start - period : start + 2 * period, start + *phase);
}

}  // namespace hashigo::motion
