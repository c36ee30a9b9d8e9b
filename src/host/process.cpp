#include "host/process.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

namespace hashigo {
namespace {

/// A handler can reach nothing else.
volatile std::sig_atomic_t stop_signal = 0;

void note_stop_signal(int number) {
  stop_signal = number;
  static_cast<void>(std::signal(number, SIG_DFL));
}

}  // namespace

void prepare_descriptors() {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    // A new descriptor has the lowest number that is free.
    if (fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDWR);
  }
  rlimit descriptors{};
  if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0) return;
  descriptors.rlim_cur = descriptors.rlim_max;
  setrlimit(RLIMIT_NOFILE, &descriptors);
}

StopRequest::StopRequest() {
  stop_signal = 0;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const auto before = handlers_.emplace_back(number, std::signal(number, note_stop_signal)).second;
    // Under nohup it stays ignored.
    if (number == SIGHUP && before == SIG_IGN) static_cast<void>(std::signal(number, SIG_IGN));
  }
}

bool StopRequest::has_come() { return stop_signal != 0; }

void StopRequest::stop_listening() {
  for (const auto& [number, handler] : std::exchange(handlers_, {}))
    static_cast<void>(std::signal(number, handler));
}

void StopRequest::pass_on() {
  stop_listening();
  static_cast<void>(std::fflush(nullptr));
  static_cast<void>(std::signal(stop_signal, SIG_DFL));
  static_cast<void>(std::raise(stop_signal));
}

}  // namespace hashigo
