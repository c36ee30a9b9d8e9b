#include "engine/ports/project_ports.hpp"

#include <algorithm>

#include "devices/variables.hpp"

namespace hashigo {
namespace {

constexpr std::size_t most_unread = 4096;

/// Whether the line has been silent for longer than a message pauses.
bool is_quiet(const Uart& line, Duration now) {
  return now >= line.last_arrival() + line.format.frame_gap() + line.format.time_of(1);
}

}  // namespace

void ProjectPorts::set_up(std::shared_ptr<const PortSetup> setup, const Program& program) {
  setup_ = std::move(setup);
  if (setup_->link) parameters_ = setup_->link->parameters;
  halt();
  bind(program);
}

void ProjectPorts::bind(const Program& program) {
  port_count_ = program.model->serial_ports;
  const auto place_of = [&](const std::string& name) {
    return resolve_value(*program.model, program.variables.get(), name).offset;
  };
  slave_errors_.clear();
  for (const MasterTable& table : setup_->masters) {
    for (const MasterTable::Slave& slave : table.slaves)
      slave_errors_.push_back(
          slave.name.empty() ? nowhere : place_of(fmt::format("DevicePOU.{}.ErrorCode", slave.name)));
  }
  if (!setup_->link) return;
  link_error_ = place_of("NNBusDevice.ErrorCode");
  link_stamp_ = place_of("NNBusDevice.Stamp");
}

void ProjectPorts::halt() {
  numbered_.halt(ethernet);
  ethernet.halt();
  work_ = {std::vector<TableMaster>(setup_->masters.size())};
}

TableMaster::Context ProjectPorts::context_for(Cpu& cpu, std::size_t master) {
  const MasterTable& table = setup_->masters[master];
  return {cpu, table, lines.at(table.port), ethernet};
}

bool ProjectPorts::before_scan(Cpu& cpu, bool is_running) {
  const bool has_written =
      ethernet.has_work() &&
      ethernet.before_scan(cpu, setup_->modbus_server.get(),
                           setup_->drops_idle ? cpu.model.modbus.idle_limit_in(cpu.memory) : Duration{});
  if (is_running) tend_numbered(cpu);
  for (std::size_t i = 0; is_running && i < work_.masters.size(); ++i)
    work_.masters[i].before_scan(context_for(cpu, i));
  for (std::size_t port = 0; port < lines.size(); ++port) {
    Bytes& unread = work_.unread.at(port);
    if (lines.at(port).reception.is_empty()) continue;
    while (const auto character = lines.at(port).take(cpu, cpu.now)) {
      if (is_running && unread.size() < most_unread) unread.push_back(character->value);
    }
  }
  if (!is_running || (work_.masters.empty() && !setup_->link)) return has_written || !work_.links.empty();
  if (setup_->link) hear_link(cpu);
  show_errors(cpu);
  return true;
}

void ProjectPorts::tend_numbered(Cpu& cpu) {
  for (auto& [number, socket] : numbered_.sockets) socket.tend(ethernet, cpu.now);
  for (auto& [port, masters] : work_.links) {
    if (!is_claimed(port) || masters.awaits_reply()) masters.before_scan(cpu, line_for(port), ethernet);
  }
}

bool ProjectPorts::is_idle(Duration now) const {
  return work_.masters.empty() && work_.links.empty() && !setup_->link && !ethernet.has_work() &&
         std::ranges::all_of(lines,
                             [&](const Uart& line) { return line.is_idle(now) && is_quiet(line, now); });
}

void ProjectPorts::hear_link(Cpu& cpu) {
  const auto port = setup_->link->port;
  if (!port) {
    for (const Bytes& frame : ethernet.take_link_frames()) work_.link.hear(cpu, parameters_, frame);
    return;
  }
  Bytes& unread = work_.unread.at(*port);
  while (!unread.empty() &&
         (unread.size() >= NnLink::frame_size(unread) || is_quiet(lines.at(*port), cpu.now))) {
    Bytes frame(NnLink::frame_size(unread));
    frame.resize(move_front(unread, frame));
    work_.link.hear(cpu, parameters_, frame);
  }
}

void ProjectPorts::show_errors(Cpu& cpu) const {
  auto place = slave_errors_.begin();
  for (std::size_t i = 0; i < work_.masters.size(); ++i) {
    const MasterTable& table = setup_->masters[i];
    for (std::size_t slave = 0; slave < table.slaves.size(); ++slave)
      cpu.set_word(*place++, work_.masters[i].error_of(table, slave));
  }
  if (!setup_->link) return;
  cpu.set_word(link_error_, work_.link.error());
  cpu.memory.set(link_stamp_,
                 static_cast<std::uint32_t>(work_.link.error_time() / std::chrono::milliseconds{1}));
}

void ProjectPorts::after_scan(Cpu& cpu) {
  for (std::size_t i = 0; i < work_.masters.size(); ++i) work_.masters[i].after_scan(context_for(cpu, i));
  for (auto& [number, masters] : work_.links) {
    if (!is_claimed(number))
      masters.after_scan(cpu, line_for(number), ethernet, numbered_.links.at(number).delay);
  }
  if (!setup_->link) return;
  const auto port = setup_->link->port;
  Bytes frame = work_.link.speak(cpu, parameters_, port && !work_.unread.at(*port).empty());
  if (frame.empty()) return;
  if (port)
    return work_.link.has_spoken_until(lines.at(*port).send_frame(cpu.now, std::move(frame)).end(),
                                       parameters_);
  ethernet.send_link_frame(std::move(frame));
  work_.link.has_spoken_until(cpu.now, parameters_);
}

bool ProjectPorts::has_project_job(std::size_t port) const {
  const auto is_on_it = [&](const MasterTable& table) {
    return table.framing != MasterTable::Framing::tcp && table.port == port;
  };
  return (setup_->link && setup_->link->port == port) || std::ranges::any_of(setup_->masters, is_on_it);
}

bool ProjectPorts::is_claimed(std::size_t port) const {
  return port != NumberedPorts::ethernet && numbered_.exchanges.at(port).ticket != 0;
}

bool ProjectPorts::is_free(std::size_t port) const {
  const auto links = work_.links.find(port);
  return port < port_count_ && !has_project_job(port) &&
         (links == work_.links.end() || !links->second.awaits_reply());
}

Duration ProjectPorts::send(std::size_t port, ByteView bytes, Duration now) {
  return lines.at(port).send(now, {bytes.begin(), bytes.end()}).end();
}

std::size_t ProjectPorts::receive(std::size_t port, std::span<std::uint8_t> room, Duration now) {
  Bytes& unread = work_.unread.at(port);
  return unread.size() >= room.size() || is_quiet(lines.at(port), now) ? move_front(unread, room) : 0;
}

std::optional<LinkParameters> ProjectPorts::link_parameters() const {
  return setup_->link ? std::optional(parameters_) : std::nullopt;
}

bool ProjectPorts::set_link_parameters(const LinkParameters& parameters) {
  if (setup_->link->parameters.protocol != LinkParameters::custom) return false;
  if (std::exchange(parameters_, parameters) != parameters) work_.link = {};
  return true;
}

NumberedPorts& ProjectPorts::numbered(Cpu& cpu) {
  // Whatever has reset the variables has cleared this bit too.
  if (const Offset mark = cpu.model.modbus.has_settings; mark != nowhere && !cpu.bit(mark)) {
    numbered_.halt(ethernet);
    numbered_ = {};
    cpu.set_bit(mark, true);
  }
  return numbered_;
}

bool ProjectPorts::run_links(std::size_t port, bool is_wanted) {
  const bool is_tcp = port == NumberedPorts::ethernet;
  if (!is_tcp && (port >= port_count_ || has_project_job(port))) return false;
  if (is_wanted) {
    work_.links.try_emplace(port, numbered_.links.at(port),
                            is_tcp ? MasterTable::Framing::tcp : setup_->link_framings.at(port));
  } else if (auto ended = work_.links.extract(port)) {
    ended.mapped().hang_up(ethernet);
  }
  return is_wanted;
}

MasterFailure ProjectPorts::link_failure(std::size_t port, int number) const {
  const auto found = work_.links.find(port);
  return found == work_.links.end() ? MasterFailure{} : found->second.failure_of(number);
}

}  // namespace hashigo
