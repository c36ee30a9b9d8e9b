// The monitor's routes and its API, on a running plant but with no socket.

#include <thread>

#include "fuzz/target.hpp"
#include "monitor/director.hpp"
#include "monitor/routes.hpp"
#include "text/spelling.hpp"

namespace hashigo::fuzz {
namespace {

/// A run on the caller's own thread, which scans once after each request.
class HandRun final : public Run {
 public:
  explicit HandRun(Plant& plant) : plant_(plant) {}

  void post(std::function<void()> job) override { job(); }
  void take(std::size_t /*station*/, std::vector<Stimulus> stimuli, Confirmed done) override {
    for (const Stimulus& one : stimuli) plant_.apply(one);
    done(true);
  }
  void set_paused(bool is_paused) override { is_paused_ = is_paused; }
  void set_speed(double /*speed*/) override {}
  std::optional<double> reached_speed() const override { return std::nullopt; }
  void scan_once() override { plant_.scan(); }

  void go_on() {
    if (!is_paused_) plant_.scan();
  }

 private:
  Plant& plant_;
  bool is_paused_ = false;
};

/// One that never comes is found as a time-out.
std::string text_of(const monitor::Awaited& reply, HandRun& run) {
  for (;; std::this_thread::yield()) {
    if (auto known = reply()) return known->text;
    run.go_on();
  }
}

void require_json(const std::string& text) {
  require(is_accepted([&] { Json::parse(text_source("reply", text, "utf-8")); }), "a reply is JSON: " + text);
}

/// Each line is a request: GET and a target, POST with a body too, or a message on the WebSocket.
void try_requests(std::string_view input) {
  static const std::vector<Loaded> plants = [] {
    std::vector<Loaded> all;
    for (const auto& [folder, ending] : {std::pair{"examples/traffic-light", ".il"},
                                         {"examples/dosing-tank", ".json"},
                                         {"examples/pump-stations", ".json"}})
      all.push_back(load_plant({read_source(files_in(folder, ending).front())}));
    return all;
  }();
  Loaded loaded = pick(plants, input);
  LiveOptions live;
  live.plcs.resize(loaded.plcs.size());
  monitor::Director director(loaded, 1, "");
  const auto api = monitor::make_api(director, loaded, live);
  const monitor::Routes routes{*api, monitor::Guard::of("127.0.0.1", 8020, true, ""), ""};
  HandRun run(*loaded.plant);
  director.start(run);
  const auto socket = api->converse();
  constexpr std::size_t most_requests = 16;
  auto lines = split(input, "\n");
  lines.resize(std::min(lines.size(), most_requests));
  for (const std::string_view line : lines) {
    run.go_on();
    const auto words = split(line, " ");
    if (words.size() < 2 || line.starts_with('{')) {
      require_json(text_of(socket->answer(line), run));
      if (const std::string frame = socket->frame(); !frame.empty()) require_json(frame);
      continue;
    }
    const std::string_view rest = trim({words[1].data() + words[1].size(), line.data() + line.size()});
    const bool has_body = words[0] == "POST";
    const monitor::Credentials shown{
        .host = "127.0.0.1:8020", .origin = has_body ? "" : rest, .cookies = rest};
    const monitor::WebResponse response = routes.respond({words[0], words[1], has_body ? rest : "", shown});
    const std::string body = text_of(response.body, run);
    if (response.type == "application/json" && !body.empty()) require_json(body);
  }
}

Seeds request_seeds() {
  Seeds seeds;
  for (
      const char* requests : {
          "GET /\nGET /main.js http://127.0.0.1:8020\nGET /api/status?token=a%20b\nGET "
          "/api/read?names=Y0,D0:f32&scan=1",
          "GET /api/describe?names=X0,%25MW10\nGET /api/xref?name=Y0\nGET /api/why?name=Y0\nGET "
          "/api/program?plc=control",
          R"(POST /api/write {"values": {"X0": 1, "D0": "H1F"}})"
          "\n"
          R"(POST /api/force {"values": {"Y0": 1, "%QX0.0": 1}})"
          "\nGET /api/chart?names=Y0,D0\n"
          R"(POST /api/release {"names": ["Y0"]})",
          R"({"id": 1, "command": "subscribe", "rows": [0, 5], "names": ["Y0"], "chart": ["D0"], "traffic": true})"
          "\n"
          R"({"id": 2, "command": "why", "statement": 3, "scan": 1})"
          "\n"
          R"({"command": "view", "rows": [1, 2], "scan": 2})",
          R"(POST /api/break {"condition": "Y0=1 D0>5"})"
          "\n"
          R"(POST /api/break {"row": 1})"
          "\nPOST /api/step\nPOST /api/step\nPOST /api/scan\nPOST /api/resume\n"
          R"(POST /api/unbreak {"breakpoint": 1})",
          R"(POST /api/snapshot {"name": "a"})"
          "\nPOST /api/stop\nGET /api/compare?a=1\nPOST /api/run\nGET /api/traffic?after=0\n"
          R"(POST /api/forget {"snapshot": 1})",
          R"(POST /api/record {"on": true})"
          "\nPOST /api/power-cycle\nPOST /api/pause\n"
          R"(POST /api/speed {"speed": 2})"
          "\n"
          R"(POST /api/record {"on": false})",
      }) {
    for (std::size_t plant = 0; plant < 3; ++plant) seeds.push_back(picking(plant, requests));
  }
  return seeds;
}

}  // namespace

Target monitor_target() { return {"monitor_api", try_requests, request_seeds}; }

}  // namespace hashigo::fuzz
