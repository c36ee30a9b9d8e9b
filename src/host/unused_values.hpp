// Keeps the latched values for which a changed program has no place, so that a slip in an editor loses none.
// A value comes back when its variable does.
#pragma once

#include "engine/latches.hpp"

namespace hashigo {

class UnusedValues {
 public:
  /// For the user.
  using Warnings = std::vector<std::string>;

  /// Before the first scan: gives the PLC what a state file holds, and keeps the rest.
  Warnings restore(Plc& plc, Latches stored);
  /// Straight after an online change. `before` is what latches_of gave just before it.
  Warnings follow_change(Plc& plc, const Latches& before);
  /// Forgets what that reset would have cleared, had the values been in the PLC.
  void follow_reset(void (Plc::*reset)());

  /// All that the state file is to hold.
  Latches with_latches_of(const Plc& plc) const;

 private:
  /// Puts those that have a place again into `latches`, unless that has a newer value. `pairs` says which of
  /// its areas the old program had.
  Warnings bring_back(const Plc& plc, Latches& latches, const AreaPairs& pairs);
  void keep(Latches left);

  /// The latest first.
  Latches areas_;
};

/// "Total=5, Level=2 and 7 more", of the unused values that are not 0; empty if there is none.
std::string list_unused(const Latches& latches);

}  // namespace hashigo
