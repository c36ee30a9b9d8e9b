#include "host/live_plc.hpp"

#include <algorithm>

namespace hashigo {
namespace {

/// It leaves three quarters of the 100 ms that a kill may lose for the scan and the store.
constexpr std::chrono::milliseconds offer_interval{25};

/// The memory of the PLC that it may change.
Extent written_by(const Stimulus& change) {
  const auto of_value = [](const Assignment& one) {
    return one.target.is_outside ? Extent{} : one.target.extent();
  };
  return std::visit(Overloaded{[&](const stimulus::Write& one) { return of_value(one); },
                               [&](const stimulus::Force& one) { return of_value(one); },
                               [](const stimulus::Release& /*one*/) { return Extent{}; },
                               [](const auto& /*other*/) {
                                 return Extent{0, std::numeric_limits<Offset>::max()};
                               }},
                    change);
}

Extent bits_written_by(const Stimulus& change) {
  const auto* write = std::get_if<stimulus::Write>(&change);
  const bool is_bits = write != nullptr &&
                       (write->target.type == Type::bit || write->target.shape == ValueRef::Shape::bit_group);
  return is_bits ? written_by(change) : Extent{};
}

/// While a write has waited, a change of program may have moved its variable, or removed it.
std::vector<Stimulus> found_again(const Plant& plant, const std::vector<Stimulus>& stimuli) {
  std::vector<Stimulus> found;
  for (const Stimulus& one : stimuli) {
    const auto* write = std::get_if<stimulus::Write>(&one);
    if (write == nullptr) {
      found.push_back(one);
    } else if (const auto target = plant.find_again(write->target)) {
      found.emplace_back(stimulus::Write{{*target, write->value}});
    }
  }
  return found;
}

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

Answer LivePlc::serve(const std::shared_ptr<const Server>& server, ByteView request,
                      std::string_view client) {
  const Mode mode = plc().state().mode;
  Answer answer = plant_.serve(station_, server, request, {options_.read_only, wants_all_traffic()});
  if (!answer.account.empty()) tell(client, answer.account, answer.is_refusal);
  // Whoever watches the log must learn why the machine has stopped.
  if (plc().state().mode != mode && !options_.verbose) log(client, answer.account);
  return answer;
}

bool LivePlc::is_claimed(Extent bits) const {
  return std::ranges::any_of(claims_, [&](const Claim& other) { return other.bits.overlaps(bits); });
}

bool LivePlc::claim_bits(Extent bits) {
  if (is_claimed(bits)) return false;
  if (bits.size > 0) claims_.push_back({bits, seen_at()});
  return true;
}

void LivePlc::confirm(std::span<const Extent> written, Confirmed done) {
  const bool must_store = state_number_ && std::ranges::any_of(written, [&](Extent one) {
                            return affects_latches(plc().program(), one);
                          });
  unconfirmed_.push_back({std::move(done), must_store, seen_at()});
}

void LivePlc::take(std::vector<Stimulus> stimuli, Confirmed done) {
  if (std::ranges::any_of(stimuli, [&](const Stimulus& one) { return is_claimed(bits_written_by(one)); })) {
    return confirm(Extent{}, [this, stimuli = std::move(stimuli), done = std::move(done)](
                                 bool /*is_stored*/) { take(found_again(plant_, stimuli), done); });
  }
  std::vector<Extent> written;
  for (const Stimulus& one : stimuli) {
    plant_.apply(one);
    if (const auto* operation = std::get_if<stimulus::Operation>(&one))
      options_.unused->follow_reset(operation->action);
    claim_bits(bits_written_by(one));
    written.push_back(written_by(one));
  }
  confirm(written, [this, done = std::move(done)](bool is_stored) {
    if (!is_stored) tell("monitor", unstored_write, true);
    done(is_stored);
  });
}

void LivePlc::after_scan(Clock::time_point now) { release(plc().now(), now); }

void LivePlc::release(Duration plc_time, Clock::time_point now) {
  std::erase_if(claims_, [&](const Claim& claim) { return claim.seen_at <= plc_time; });
  std::vector<Confirmed> to_store;
  std::vector<Confirmed> to_answer;
  for (Unconfirmed& one : unconfirmed_) {
    if (one.seen_at <= plc_time) (one.must_store ? to_store : to_answer).push_back(std::move(one.done));
  }
  std::erase_if(unconfirmed_, [&](const Unconfirmed& one) { return one.seen_at <= plc_time; });
  if (state_number_ && (now >= next_offer_ || !to_store.empty())) {
    keeper_.offer(*state_number_, options_.unused->with_latches_of(plc()), std::move(to_store));
    next_offer_ = now + offer_interval;
  }
  for (const auto& done : to_answer) done(true);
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

void LivePlc::reload(const std::string& name, const ProgramPtr& program,
                     std::vector<Diagnostic> diagnostics) {
  report();
  if (supervisor_ != nullptr) supervisor_->report_reload(station_, std::move(diagnostics));
  if (!program) return;
  stimulus::Reload change{station_, program};
  UnusedValues::Warnings warnings;
  if (!retain_the_same(plc().program(), *program)) {
    change.finish = [&, before = latches_of(plc())](Plc& changed) {
      warnings = options_.unused->follow_change(changed, before);
    };
  }
  const std::vector<Force> forces = plc().forces();
  plant_.apply(Stimulus(std::move(change)));
  fault_reported_ = false;
  for (const Force& force : forces) {
    // A global may have gained the name of its list, or lost it.
    const auto is_it = [name = '.' + force.target.name](const Force& other) {
      const std::string own = '.' + other.target.name;
      return own.ends_with(name) || name.ends_with(own);
    };
    if (std::ranges::none_of(plc().forces(), is_it))
      warnings.push_back(force.target.name + " is forced no more, since its name or its type has changed");
  }
  for (const std::string& text : warnings) {
    log("program", "warning: " + text);
    if (supervisor_ != nullptr)
      supervisor_->warn(station_, {Severity::warning, {program->sources.front(), 0}, text});
  }
  log("program", "reloaded " + name);
}

void LivePlc::withdraw_reload_errors(const std::string& name) {
  if (supervisor_ != nullptr) supervisor_->withdraw_reload_errors(station_);
  log("program", name + " is as it was, so the program runs on");
}

void LivePlc::log(std::string_view who, std::string_view message) {
  log_.line(fmt::format("{}: {}", plant_.full_name(station_, who), message));
}

void LivePlc::tell_held_back() {
  if (const long long count = complaints_.take_held_back(); count > 0)
    log("ports", fmt::format("{} more refusals were not shown", count));
}

void LivePlc::tell(std::string_view who, const std::string& message, bool is_complaint) {
  if (supervisor_ != nullptr) supervisor_->hear(station_, who, message, is_complaint);
  if (!is_complaint && !options_.verbose) return;
  if (options_.verbose || complaints_.allows(message, Clock::now())) return log(who, message);
  if (complaints_.held_back() > 1) return;
  summary_.expires_after(RateLimit::repeat_interval);
  summary_.async_wait([this](const boost::system::error_code& error) {
    if (!error) tell_held_back();
  });
}

}  // namespace hashigo
