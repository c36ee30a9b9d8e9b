#include "plant/new_plant.hpp"

#include "plant/project_parts.hpp"

namespace hashigo {

Plant new_plant(const Loaded& loaded, DateTime clock) {
  Loaded again{.plcs = loaded.plcs, .options = loaded.options};
  std::map<std::pair<ProgramPtr, Probes>, CodePtr> codes;
  std::vector<Station> stations;
  for (const Station& station : loaded.plant->stations()) {
    const auto [program, options] = std::pair(station.plc.code().program, station.plc.code().options);
    CodePtr& code = codes[{program, options.probes}];
    if (!code) code = generate_code(program, {.probes = options.probes, .engine = options.engine});
    PlcEntry& entry = again.plcs[stations.size()];
    entry.clock = clock;
    stations.emplace_back(Plc(code, station.plc.scan_time()), station.name)
        .plc.set_slave_options(entry.slave);
  }
  again.plant.emplace(std::move(stations));
  again.repeat_presets();
  build_plant(again);
  return std::move(*again.plant);
}

}  // namespace hashigo
