// What the program must see to as a process: its descriptors and its signals.
#pragma once

#include <utility>
#include <vector>

namespace hashigo {

/// Puts /dev/null in place of a standard stream that is closed, or else the next file to be opened would get
/// its number, and with that all that is printed. It also takes as many descriptors as the system allows,
/// since the usual 1,024 are too few for a large plant.
void prepare_descriptors();

/// While one exists, Ctrl-C, SIGTERM and SIGHUP only ask the program to stop. A second signal of the same
/// kind ends it at once.
class StopRequest {
 public:
  StopRequest();
  StopRequest(const StopRequest&) = delete;
  StopRequest& operator=(const StopRequest&) = delete;
  ~StopRequest() { stop_listening(); }

  static bool has_come();
  /// Ends the process as the signal would have, so that a shell's loop around it ends too.
  void pass_on();

 private:
  void stop_listening();

  /// Each signal, with the handler that it had.
  std::vector<std::pair<int, void (*)(int)>> handlers_;
};

}  // namespace hashigo
