#include "host/live_plc.hpp"

#include <algorithm>

namespace hashigo {
namespace {

/// It leaves three quarters of the 100 ms that a kill may lose for the scan and the store.
constexpr std::chrono::milliseconds offer_interval{25};

}  // namespace

LivePlc::LivePlc(boost::asio::io_context& io, Plant& plant, std::size_t station, const PlcOptions& options,
                 StateKeeper& keeper, Log& log, Supervisor* supervisor)
    : plant_(plant),
      station_(station),
      options_(options),
      keeper_(keeper),
      log_(log),
      supervisor_(supervisor),
      summary_(io) {
  if (options.state) state_number_ = keeper.keep(*options.state, plc().model().name);
  plant.plc(station).log_requests(options.verbose);
}

LivePlc::~LivePlc() { tell_held_back(); }

Answer LivePlc::serve(const std::shared_ptr<const Server>& server, ByteView request) {
  return plant_.serve(station_, server, request, {options_.read_only, wants_all_traffic()});
}

bool LivePlc::claim_bits(Extent bits) {
  if (std::any_of(claimed_.begin(), claimed_.end(), [&](Extent other) { return other.overlaps(bits); }))
    return false;
  if (bits.size > 0) claimed_.push_back(bits);
  return true;
}

void LivePlc::confirm(Extent written, StateKeeper::Done done) {
  const auto& latched = plc().program().latched;
  const bool must_store = state_number_ && std::any_of(latched.begin(), latched.end(),
                                                       [&](Extent one) { return one.overlaps(written); });
  (must_store ? awaiting_store_ : awaiting_scan_).push_back(std::move(done));
  // For a slower task, the client would time out.
  seen_at_ = plc().end_of_round(std::chrono::milliseconds{100});
}

void LivePlc::after_scan(Clock::time_point now) {
  const bool is_seen = plc().now() >= seen_at_;
  if (state_number_ && (now >= next_offer_ || (is_seen && !awaiting_store_.empty()))) {
    keeper_.offer(*state_number_, latches_of(plc()),
                  is_seen ? std::exchange(awaiting_store_, {}) : decltype(awaiting_store_){});
    next_offer_ = now + offer_interval;
  }
  if (!is_seen) return;
  claimed_.clear();
  for (const auto& done : std::exchange(awaiting_scan_, {})) done(true);
}

void LivePlc::report() {
  Plc& own = plant_.plc(station_);
  own.log_requests(wants_all_traffic());
  for (const Diagnostic& warning : own.take_warnings()) {
    log_.line(plant_.attributed(station_, warning).render());
    if (supervisor_ != nullptr) supervisor_->warn(station_, warning);
  }
  for (const Traffic& traffic : own.take_traffic()) tell(traffic.port, traffic.text, traffic.is_refusal);
  const bool has_faulted = own.state().mode == Mode::fault;
  if (const auto fault = fault_reported_ ? std::nullopt : own.fault())
    log_.line(plant_.attributed(station_, *fault).render());
  fault_reported_ = has_faulted;
}

void LivePlc::reload(const ProgramPtr& program, std::vector<Diagnostic> diagnostics) {
  report();
  if (supervisor_ != nullptr) supervisor_->report_reload(station_, std::move(diagnostics));
  if (!program) return;
  const std::string name = program->statements.front().location.source->name();
  plant_.apply(stimulus::Reload{station_, program});
  fault_reported_ = false;
  log_.line(fmt::format("{}: reloaded {}", plant_.full_name(station_, "program"), name));
}

void LivePlc::tell_held_back() {
  if (const long long count = complaints_.take_held_back(); count > 0)
    log_.line(fmt::format("{}: {} more refusals were not shown", plant_.full_name(station_, "ports"), count));
}

void LivePlc::tell(std::string_view who, const std::string& message, bool is_complaint, bool changes_mode) {
  if (supervisor_ != nullptr) supervisor_->hear(station_, who, message, is_complaint);
  const bool is_wanted = options_.verbose || changes_mode;
  if (!is_complaint && !is_wanted) return;
  if (is_wanted || complaints_.allows(message, Clock::now()))
    return log_.line(fmt::format("{}: {}", plant_.full_name(station_, who), message));
  if (complaints_.held_back() > 1) return;
  summary_.expires_after(RateLimit::repeat_interval);
  summary_.async_wait([this](const boost::system::error_code& error) {
    if (!error) tell_held_back();
  });
}

}  // namespace hashigo
