#include "motion/trajectory.hpp"

#include <algorithm>
#include <cmath>

namespace hashigo::motion {
namespace {

/// The velocity at which it ends up if it only lets its acceleration die away.
double settled_velocity(const Kinematics& state, double jerk) {
  return state.velocity + (jerk == 0 ? 0 : state.acceleration * std::abs(state.acceleration) / (2 * jerk));
}

/// Takes `state` to `velocity`, and gives `add` the length, first acceleration and jerk of each stretch.
template <class Add>
void shape_ramp(Kinematics& state, double velocity, const Limits& limits, Add add) {
  const double settled = settled_velocity(state, limits.jerk);
  // Slowing down and speeding up have limits of their own, so a reversal is two ramps.
  if (settled * velocity < 0) {
    shape_ramp(state, 0, limits, add);
    return shape_ramp(state, velocity, limits, add);
  }
  const double way = velocity >= settled ? 1 : -1;
  const double most = way * (velocity + settled) > 0 ? limits.acceleration : limits.deceleration;
  const double gain = way * (velocity - state.velocity);
  const auto stretch = [&](double seconds, double acceleration, double jerk) {
    if (!(seconds > 0)) return;
    add(seconds, way * acceleration, way * jerk);
    state.acceleration = way * acceleration;
    state = state.after(seconds, way * jerk);
  };
  if (most > 0 && limits.jerk == 0) {
    stretch(gain / most, most, 0);
  } else if (most > 0) {
    const double first = way * state.acceleration;
    const double peak = std::min(most, std::sqrt(std::max(limits.jerk * gain + first * first / 2, 0.0)));
    const double rise = std::abs(peak - first) / limits.jerk;
    const double fall = peak / limits.jerk;
    stretch(rise, first, peak >= first ? limits.jerk : -limits.jerk);
    if (peak == most) stretch((gain - (first + peak) / 2 * rise - peak / 2 * fall) / peak, peak, 0);
    stretch(fall, peak, -limits.jerk);
  }
  state = {state.position, velocity, 0};
}

/// The last point on the way from `good` to `bad` of which `is_good` holds.
template <class IsGood>
double bisect(double good, double bad, IsGood is_good) {
  for (int i = 0; i < 100; ++i) {
    const double middle = (good + bad) / 2;
    if (middle == good || middle == bad) break;
    (is_good(middle) ? good : bad) = middle;
  }
  return good;
}

}  // namespace

double ramp_distance(const Kinematics& from, double velocity, const Limits& limits) {
  Kinematics state{0, from.velocity, from.acceleration};
  shape_ramp(state, velocity, limits, [](double, double, double) {});
  return state.position;
}

double reachable_velocity(const Kinematics& from, double distance, double wanted, const Limits& limits) {
  const auto fits = [&](double velocity) {
    return sign(wanted) * (distance - ramp_distance(from, velocity, limits)) >= 0;
  };
  if (fits(wanted)) return wanted;
  const double settled = settled_velocity(from, limits.jerk);
  const double easiest = settled * wanted > 0 ? settled : 0;
  return fits(easiest) ? bisect(easiest, wanted, fits) : 0;
}

double stoppable_velocity(double distance, double wanted, double last, const Limits& limits) {
  const auto fits = [&](double velocity) {
    return std::abs(ramp_distance({0, velocity}, last, limits)) <= std::abs(distance);
  };
  return std::abs(wanted) <= std::abs(last) || fits(wanted) ? wanted : bisect(last, wanted, fits);
}

void Trajectory::add(double seconds, double acceleration, double jerk) {
  if (!(seconds > 0)) return;
  end_.acceleration = acceleration;
  stretches_.push_back({duration_, end_, jerk});
  duration_ += seconds;
  end_ = end_.after(seconds, jerk);
  peak_ = std::max(peak_, std::abs(end_.velocity));
}

void Trajectory::ramp(double velocity, const Limits& limits) {
  Kinematics state = end_;
  shape_ramp(state, velocity, limits,
             [&](double seconds, double acceleration, double jerk) { add(seconds, acceleration, jerk); });
  end_ = state;
}

void Trajectory::coast(const Kinematics& from) {
  stretches_.clear();
  duration_ = 0;
  end_ = {from.position, from.velocity, 0};
  peak_ = std::abs(from.velocity);
}

/// A gentler jerk than the last plan's could carry it past the speed of both plans, or through a standstill.
/// Then the jerk gives way.
void Trajectory::begin(const Kinematics& from, const Limits& limits) {
  const double ceiling = std::max({peak_, limits.velocity, std::abs(from.velocity)});
  coast(from);
  end_ = from;
  const double settled = settled_velocity(from, limits.jerk);
  if (settled * from.velocity >= 0 && std::abs(settled) <= ceiling) return;
  const double last = settled * from.velocity < 0 ? 0 : std::copysign(ceiling, settled);
  const double seconds = 2 * (last - from.velocity) / from.acceleration;
  add(seconds, from.acceleration, seconds > 0 ? -from.acceleration / seconds : 0);
  end_ = {end_.position, last, 0};
}

void Trajectory::reach_velocity(const Kinematics& from, double velocity, const Limits& limits) {
  begin(from, limits);
  ramp(velocity, limits);
}

/// It ramps to some velocity, cruises if that is the highest, and ramps to its last.
void Trajectory::reach_position(const Kinematics& from, double target, double end_velocity,
                                const Limits& limits) {
  begin(from, limits);
  const double distance = target - end_.position;
  const auto spare = [&](double middle) {
    return distance - ramp_distance(end_, middle, limits) - ramp_distance({0, middle}, end_velocity, limits);
  };
  const double direct = std::clamp(end_velocity, -limits.velocity, limits.velocity);
  const double rounding = 1e-13 * (std::abs(target) + std::abs(from.position));
  const int way = std::abs(spare(direct)) <= rounding ? 0 : sign(spare(direct));
  const auto has_room = [&](double middle) { return way * spare(middle) >= 0; };
  const double highest = way * limits.velocity;
  const bool cruises = way != 0 && has_room(highest);
  const double middle = way == 0 ? direct : cruises ? highest : bisect(direct, highest, has_room);
  const double cruise = cruises ? spare(middle) / middle : 0;
  ramp(middle, limits);
  add(cruise, 0, 0);
  ramp(end_velocity, limits);
  end_.position = target;
}

void Trajectory::add_curve(double seconds, double position, double velocity) {
  const double mean = (position - end_.position) / seconds;
  add(seconds, (6 * mean - 4 * end_.velocity - 2 * velocity) / seconds,
      6 * (end_.velocity + velocity - 2 * mean) / (seconds * seconds));
  end_ = {position, velocity, 0};
}

void Trajectory::add_ramp(double seconds, double velocity) {
  add(seconds, (velocity - end_.velocity) / seconds, 0);
  end_ = {end_.position, velocity, 0};
}

Kinematics Trajectory::at(double seconds) const {
  if (seconds >= duration_ || stretches_.empty()) return end_.after(std::max(seconds - duration_, 0.0));
  const Stretch* stretch = &stretches_.back();
  while (stretch->start > seconds && stretch != stretches_.data()) --stretch;
  return stretch->first.after(seconds - stretch->start, stretch->jerk);
}

}  // namespace hashigo::motion
