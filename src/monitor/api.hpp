// The monitor's API, from text to text, with nothing of HTTP. It is all for the monitor's own thread.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "host/live.hpp"

namespace hashigo::monitor {

class Director;

struct Outcome {
  std::string text;
  /// As HTTP has it.
  unsigned status = 200;
};

/// It may have to wait for a scan, the state file or a replay, and gives nothing until then.
using Awaited = std::function<std::optional<Outcome>()>;

inline Awaited at_once(std::string text, unsigned status = 200) {
  return [outcome = Outcome{std::move(text), status}] { return outcome; };
}

/// One WebSocket's dealings.
class Conversation {
 public:
  virtual ~Conversation() = default;

  virtual Awaited answer(std::string_view message) = 0;
  /// Empty unless it has subscribed and there is something new.
  virtual std::string frame() = 0;
};

using Query = std::map<std::string, std::string>;

class Api {
 public:
  virtual ~Api() = default;

  virtual Awaited get(std::string_view command, const Query& query) = 0;
  virtual Awaited post(std::string_view command, std::string_view body) = 0;
  virtual std::unique_ptr<Conversation> converse() = 0;
};

/// Before the run starts.
std::unique_ptr<Api> make_api(Director& director, const Loaded& loaded, const LiveOptions& live);

}  // namespace hashigo::monitor
