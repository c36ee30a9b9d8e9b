// Looks at some values after every scan and keeps their changes, so that a chart misses no pulse.
#pragma once

#include <deque>
#include <stop_token>

#include "plant/history.hpp"

namespace hashigo::monitor {

struct Change {
  ScanNumber scan = 0;
  Duration time{};
  Number value;
};

struct Signal {
  std::string name;
  /// Nothing while the program has no such value.
  std::optional<PlantValue> value{};
  std::optional<Number> last{};
  std::deque<Change> changes{};
};

class Sampler {
 public:
  /// Of all its values together. A full chart in which each changes at every scan of 1 ms has fewer in a
  /// minute.
  static constexpr std::size_t usual_limit = 1'000'000;

  /// `most_changes` must be more than there are names.
  Sampler(std::size_t station, const std::vector<std::string>& names, std::size_t most_changes = usual_limit);

  void sample(const Plant& plant, ScanNumber scan);
  /// Runs all of its scans again. Throws Problem if it is stopped.
  void sample_all(const Excerpt& excerpt, const std::stop_token& stop);
  /// With their changes since the last call.
  std::vector<Signal> take();

 private:
  void forget_oldest_scan();

  std::size_t station_;
  std::size_t most_changes_;
  std::vector<Signal> signals_;
  /// Of the changes of them all.
  std::size_t count_ = 0;
  /// The one that their values were found in.
  ProgramPtr program_;
};

/// Nothing if there is no such value.
std::optional<PlantValue> find_value(const Station& station, std::string_view name);
/// Unlike ==, it holds for a value that is not a number.
bool is_same(const Number& a, const Number& b);

}  // namespace hashigo::monitor
