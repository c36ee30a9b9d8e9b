#include "many_plcs.hpp"

#include <filesystem>

#include "measure.hpp"
#include "workload.hpp"

namespace hashigo::bench {
namespace {

using namespace std::chrono_literals;

constexpr int plant_size = 1000;
constexpr int bus_size = 10;

/// Each PLC has a file of its own, so that they share no program. They are wired in a ring, and in each ten
/// the first polls the second over their bus.
std::string write_project(const std::string& folder, int count) {
  const std::string logic = make_workload(500, 20).list;
  std::string plcs;
  std::string wires;
  std::string buses;
  std::filesystem::create_directories(folder);
  for (int i = 0; i < count; ++i) {
    const char* comma = i == 0 ? "" : ",";
    const bool is_master = i % bus_size == 0;
    write_file(fmt::format("{}/{}.il", folder, i),
               fmt::format("LD M8002\nMOV H411 D8120\nMOV K{} D7998\nLD M8012\nOUT Y300\n{}{}", i % bus_size,
                           is_master ? "LD M8000\nREGR K1 H1000 K8 D1000\n" : "", logic));
    plcs += fmt::format(R"({0}"p{1}": {{"program": "{1}.il", "com1": "bus:b{2}"}})", comma, i, i / bus_size);
    wires += fmt::format(R"({}["p{}/Y300", "p{}/X0"])", comma, i, (i + 1) % count);
    if (is_master) buses += fmt::format(R"({}"b{}": {{}})", comma, i / bus_size);
  }
  std::string path = fmt::format("{}/plant-{}.json", folder, count);
  write_file(path, fmt::format(R"({{"scan_time": "10ms", "plcs": {{{}}}, "wires": [{}], "buses": {{{}}}}})",
                               plcs, wires, buses));
  return path;
}

}  // namespace

void many_plcs(const std::string& hashigo, const std::string& folder) {
  const std::vector<int> counts{plant_size / 10, plant_size};
  std::vector<std::string> paths;
  for (const int count : counts) paths.push_back(write_project(folder + "/plant", count));

  const auto run = [&](const std::string& path) {
    return run_program(
        {"timeout", "--preserve-status", "10", hashigo, "run", path, "--modbus-tcp", "off", "--web", "0"});
  };
  const Finished few = run(paths[0]);
  const Finished many = run(paths[1]);
  report("1,000 under run, loading included", 100 * many.processor_seconds / many.seconds, "% of a core",
         100);
  report("the same beside 100", many.processor_seconds / few.processor_seconds, "times", 12);
  report("peak resident memory of each", many.peak_megabytes / plant_size, "MB", 1);

  std::vector<Plant> plants;
  plants.reserve(paths.size());
  std::vector<std::function<void()>> jobs;
  for (const std::string& path : paths)
    jobs.emplace_back([&plant = plants.emplace_back(plant_of(path))] { plant.run_until(plant.now() + 1s); });
  const auto times = race(jobs);
  for (const Plant& plant : plants) {
    if (plant.read(plant.resolve("p10/D7995")) < Number{100})
      throw Problem("a master has had too few replies");
  }
  report("1,000 in simulated time, every scan executed", 100 * times[1], "% of a core", 100);
}

}  // namespace hashigo::bench
