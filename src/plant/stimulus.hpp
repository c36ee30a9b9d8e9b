// All that the outside can do to a running plant. Done again to a copy, between the same scans, it has the
// same effect.
#pragma once

#include <functional>
#include <variant>

#include "plant/station.hpp"

namespace hashigo {

class Plant;

struct Assignment {
  PlantValue target;
  Number value;
};

/// Throws Problem for a value that lies outside the PLC.
void require_forceable(const PlantValue& value);

namespace stimulus {

struct Write : Assignment {};
struct Force : Assignment {};

struct Release {
  std::size_t station = 0;
  /// With no prefix.
  std::string name;
};

/// Such as Plc::stop.
struct Operation {
  std::size_t station = 0;
  void (Plc::*action)() = nullptr;
};

/// A client's request that has changed something.
struct Request {
  std::size_t station = 0;
  std::shared_ptr<const Server> server;
  Bytes bytes;
  Extent written;
  Remote remote = Remote::none;
};

/// From a real line to a bus, which `name` names.
struct Characters {
  std::size_t bus = 0;
  std::string name;
  Bytes bytes;
  bool read_only = false;
};

struct Delivery {
  std::size_t station = 0;
  Packet packet;
};

/// The machine has not kept up, so the scans before then are left out.
struct Stall {
  Duration until{};
};

/// The events up to then happen now, rather than on the way to the next scan, which must not be sooner.
struct Wait {
  Duration until{};
};

/// The plant goes on as that one would, which has the same programs, and is at its next scan.
struct Restart {
  std::shared_ptr<const Plant> plant;
};

struct Reload {
  std::size_t station = 0;
  ProgramPtr program;
  /// What is done to the PLC in the same step, before anyone can look at it.
  std::function<void(Plc&)> finish{};
};

}  // namespace stimulus

using Stimulus = std::variant<stimulus::Write, stimulus::Force, stimulus::Release, stimulus::Operation,
                              stimulus::Request, stimulus::Characters, stimulus::Delivery, stimulus::Stall,
                              stimulus::Wait, stimulus::Restart, stimulus::Reload>;

/// Sees each scan of a plant, and each stimulus once it has had its effect.
class Witness {
 public:
  virtual void before_scan() = 0;
  virtual void after_scan() = 0;
  /// It does not come before a Wait. For a client's request, which may turn out to change nothing, it is
  /// given the station.
  virtual void before_stimulus(std::optional<std::size_t> /*served*/) {}
  virtual void note(const Stimulus& stimulus) = 0;

 protected:
  Witness() = default;
  ~Witness() = default;
};

/// A visitor made of one function for each alternative.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};

template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace hashigo
