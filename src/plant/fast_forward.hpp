// Runs a plant in simulated time, and leaves out the scans that are shown to change nothing.
#pragma once

#include <functional>

#include "engine/footprint.hpp"
#include "plant/plant.hpp"

namespace hashigo {

struct Pacing {
  bool skips = true;
  /// Is told now and then how far a long run has come, and where it ends.
  std::function<void(Duration now, Duration end)> report{};
};

class FastForward {
 public:
  /// It watches what the plant's observer does.
  FastForward(Plant& plant, Pacing pacing);

  /// From now on, no scan that changes it is left out.
  void watch(const PlantValue& value);

  /// Goes through the scans that start before `end`, until `is_over` holds after one, which it then says.
  /// That may look only at what is watched, at faults, and at what ports have sent. All else is exact at
  /// `end`.
  template <class IsOver>
  bool scan_until(Duration end, IsOver is_over) {
    is_taken_ = false;
    while (plant_.next_scan() < end) {
      plant_.scan();
      if (is_over()) return true;
      if (--scans_to_wait_ <= 0) look(end);
    }
    return false;
  }

  std::int64_t scans_left_out() const { return scans_left_out_; }

 private:
  struct Watched {
    /// What the footprint holds beside that of the program, and what it has not been asked about yet.
    std::vector<Extent> held;
    std::vector<Extent> added;
    /// Made when it is first needed.
    std::optional<Footprint> footprint{};
    Memory outside{};
    /// From the scan that has left it unchanged to its next.
    Duration period{};
    /// With cyclic tasks, scans differ: this many in a row must leave it unchanged, and this many have.
    std::int64_t round = 1;
    std::int64_t idle_scans = 0;

    void update_footprint(const Program& program);
  };

  void look(Duration end);
  bool is_unchanged() const;
  void narrow_horizon(std::size_t index);
  /// False if there would be nothing to gain.
  bool take(Duration end);
  /// Returns how many scans.
  std::int64_t leave_out(Duration end);
  void wait();

  Plant& plant_;
  Pacing pacing_;
  /// By station.
  std::vector<Watched> watched_;
  /// By station, how long its next scan is put off.
  std::vector<Duration> times_;
  bool is_taken_ = false;
  Horizon horizon_;
  /// A plant that keeps changing is looked at less and less often.
  int misses_ = 0;
  std::int64_t scans_to_wait_ = 0;
  /// What one look costs, in scans, at a guess.
  std::int64_t cost_ = 1;
  std::uint64_t looks_ = 0;
  std::int64_t scans_left_out_ = 0;
};

}  // namespace hashigo
