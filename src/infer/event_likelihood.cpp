#include "infer/event_likelihood.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include "base/text.hpp"

namespace netspread {
namespace {

struct Attempt {
  double chance;
  double suits;  // that it leads to the state that the node went to
};

/// Given that some succeed, that the one which is picked suits. An attempt is picked with its
/// chance times the mean of 1 / (1 + the other successes), which is an integral of their product.
double share_that_suits(std::span<const Attempt> attempts) {
  const auto picked = [&](bool only_suiting) {
    return boost::math::quadrature::gauss<double, 30>::integrate(
        [&](double x) {
          double none = 1, sum = 0;
          for (const auto [chance, suits] : attempts) {
            none *= 1 - chance * x;
            sum += (only_suiting ? suits : 1) * chance / (1 - chance * x);
          }
          return none * sum;
        },
        0.0, 1.0);
  };
  return picked(true) / picked(false);
}

class EventLikelihood final : public Likelihood {
 public:
  EventLikelihood(const OpenPlan& open, std::shared_ptr<const EventTerms> terms)
      : open_(open), plan_(open.plan), terms_(std::move(terms)) {}

  double at(const Tuple& values, Random& /*random*/, double /*needed*/) override {
    plan_.set_problem(open_.at(values));
    return terms_->log_likelihood(plan_.process);
  }

  std::string obstacle() const override {
    std::string why;
    terms_->log_likelihood(open_.plan.process, &why);
    return why.empty()
               ? "no values that were drawn from the priors can explain the events; narrow them"
               : why;
  }

 private:
  const OpenPlan& open_;
  Plan plan_;
  std::shared_ptr<const EventTerms> terms_;
};

}  // namespace

/// The hazard of one contact, worked out once for each class of arcs if the nodes are alike.
class EventTerms::Hazards {
 public:
  Hazards(const Process& process, const EventTerms& terms)
      : process_(process), terms_(terms), by_class_(terms.failures_.size()) {
    for (std::uint32_t index = 0; index < by_class_.size(); ++index) {
      const InducedTransition& whole = process.induced[terms.failures_[index].origin];
      if (!whole.infectivity.uniform() || !whole.susceptibility.uniform()) continue;
      for (const ArcId arc : terms.classes_[terms.failures_[index].layer].examples)
        by_class_[index].push_back(of_arc(index, 0, 0, arc));
    }
  }

  double of(std::uint32_t index, const Contact& contact) const {
    return contact.amount * (by_class_[index].empty()
                                 ? of_arc(index, contact.source, contact.target, contact.arc)
                                 : by_class_[index][contact.arc_class]);
  }

  double of_failures(std::uint32_t index) const {
    const Failures& failures = terms_.failures_[index];
    double sum = 0;
    for (std::size_t i = 0; i < by_class_[index].size(); ++i)
      sum += failures.by_class[i] > 0 ? failures.by_class[i] * by_class_[index][i] : 0;
    for (std::size_t i = 0; by_class_[index].empty() && i < failures.contacts.size(); ++i)
      sum += of(index, failures.contacts[i]);
    return sum;
  }

 private:
  double of_arc(std::uint32_t index, NodeId source, NodeId target, ArcId arc) const {
    const Failures& own = terms_.failures_[index];
    return as_hazard(process_.induced[own.origin].strength_in(own.layer, source, target, arc),
                     process_.time);
  }

  const Process& process_;
  const EventTerms& terms_;
  std::vector<std::vector<double>> by_class_;
};

EventTerms::EventTerms(const Plan& plan, std::span<const ArcClasses> classes, const EventList& list)
    : file_(list.file), until_(*plan.until), classes_(classes) {
  list_stays(plan, list);
  for (std::uint32_t layer = 0; layer < classes.size(); ++layer) {
    out_arcs_.push_back(out_arcs_of_in_arcs(plan.network().layers_or_self()[layer]));
    for (std::uint32_t origin = 0; origin < plan.process.induced.size(); ++origin)
      failures_.push_back({origin, layer, {}, std::vector<double>(classes[layer].examples.size())});
  }
  for (const Stay& stay : stays_) {
    first_causes_.push_back(causes_.size());
    for (std::uint32_t index = 0; index < failures_.size(); ++index) add_stay(plan, stay, index);
  }
  first_causes_.push_back(causes_.size());
}

void EventTerms::list_stays(const Plan& plan, const EventList& list) {
  auto event = list.events.begin();
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    first_stays_.push_back(stays_.size());
    Stay stay{node, 0, 0, 0, HUGE_VAL, 0};
    for (; event != list.events.end() && event->node == node; ++event) {
      if (event->time > 0)
        stays_.push_back({node, stay.state, event->to, stay.enter, event->time, event->line});
      stay = {node, event->to, 0, event->time, HUGE_VAL, event->line};
    }
    stays_.push_back(stay);
  }
  first_stays_.push_back(stays_.size());
}

void EventTerms::add_stay(const Plan& plan, const Stay& stay, std::uint32_t transition) {
  Failures& failures = failures_[transition];
  const InducedTransition& whole = plan.process.induced[failures.origin];
  if (whole.from != stay.state) return;
  const Network& layer = plan.network().layers_or_self()[failures.layer];
  const TemporalNetwork* times =
      plan.temporal && plan.temporal->is_timed(failures.layer) ? &*plan.temporal : nullptr;
  const bool in_steps = plan.process.time == Time::discrete;
  const double end =
      std::min(stay.leave - (in_steps ? 1 : 0), until_);  // The step of a move is no failure.
  const Adjacency& in = layer.in();
  for (ArcId place = in.offsets[stay.node]; place < in.offsets[stay.node + 1]; ++place) {
    const ArcId arc = out_arcs_[failures.layer][place],
                timed = times != nullptr ? times->arc_of(failures.layer, arc) : 0;
    Contact contact{in.ends[place], stay.node, arc, classes_[failures.layer].of_arc[arc], 0};
    double length = 0;
    for (const Stay& other : stays_of(contact.source)) {
      if (other.state != whole.inducer) continue;
      const double from = std::max(stay.enter, other.enter), to = std::min(end, other.leave);
      if (from < to)
        length += times != nullptr ? times->time_in_contact(timed, from, to) : to - from;
      if (stay.leave > until_ || other.enter >= stay.leave || other.leave < stay.leave) continue;
      contact.amount = layer.weight(arc) *
                       (times != nullptr ? times->share_before(timed, stay.leave, in_steps) : 1);
      if (contact.amount > 0) causes_.push_back({transition, contact});
    }
    contact.amount = layer.weight(arc) * length;
    if (contact.amount > 0) failures.contacts.push_back(contact);
    failures.by_class[contact.arc_class] += contact.amount;
  }
}

/// That contacts make the move that ends a stay. `escape` is that none does, in its last step.
double EventTerms::contact_weight(const Process& process, const Stay& stay, const Hazards& hazards,
                                  double& escape) const {
  const std::size_t index = &stay - stays_.data();
  const auto causes = std::span(causes_).subspan(first_causes_[index],
                                                 first_causes_[index + 1] - first_causes_[index]);
  std::vector<Attempt> attempts;
  const bool competes = process.time == Time::discrete && process.has_competing(stay.state);
  double total = 0, suiting = 0, suits = 0;
  std::size_t last = SIZE_MAX;
  for (const auto& [transition, contact] : causes) {
    if (std::exchange(last, transition) != transition)
      suits = arrival_chance(process, stay.node, process.induced[failures_[transition].origin].to,
                             stay.to);
    const double hazard = hazards.of(transition, contact);
    total += hazard;
    suiting += hazard * suits;
    if (competes) attempts.push_back({-std::expm1(-hazard), suits});
  }
  if (process.time == Time::continuous) return suiting;
  escape = std::exp(-total);
  return total == 0 ? 0 : -std::expm1(-total) * (competes ? share_that_suits(attempts) : suits);
}

double EventTerms::log_weight(const Process& process, const Stay& stay, const StayLaw& law,
                              const Hazards& hazards) const {
  const double age = std::min(stay.leave, until_) - stay.enter;
  if (stay.leave > until_)
    return law.log_staying(age) + (law.period ? std::log(law.outlasts(age)) : 0);
  const auto way = std::ranges::find(law.ways, stay.to, &StayLaw::Way::to);
  if (way == law.ways.end()) return -HUGE_VAL;
  const auto [by_contact, unaided] = law.departure(*way, law.ending_at(age));
  double escape = 1;
  const double contacts = contact_weight(process, stay, hazards, escape);
  return law.log_staying(age - (process.time == Time::discrete ? 1 : 0)) +
         std::log(by_contact * contacts + unaided * escape);
}

std::string EventTerms::describe(const Process& process, const Stay& stay) const {
  const std::vector<std::string>& names = process.model.states;
  const std::string start =
      fmt::format("{}{}: node {}", file_, stay.line > 0 ? fmt::format(", line {}", stay.line) : "",
                  quote(process.network->labels[stay.node]));
  const StayLaw law(process, stay.node, stay.state);
  const auto way = std::ranges::find(law.ways, stay.to, &StayLaw::Way::to);
  if (stay.leave > until_) {
    return fmt::format(
        "{} stays in {} from {} to {}, longer than the model lets it; list every change of state",
        start, names[stay.state], stay.enter, until_);
  }
  const char* why = way == law.ways.end() ? "no reaction does that; list every change of state"
                    : way->by_contact > 0 && !law.has_memory()
                        ? "no contact could cause it then; add the missing contact or case, or a "
                          "reaction from outside like S -> I : outside"
                        : "a stay there can't have that length; correct the row or the period";
  return fmt::format("{} goes from {} to {} at time {}, but {}", start, names[stay.state],
                     names[stay.to], stay.leave, why);
}

double EventTerms::log_likelihood(const Process& process, std::string* obstacle) const {
  const Hazards hazards(process, *this);
  const StayLaws laws(process);
  double sum = 0;
  for (const Stay& stay : stays_) {
    sum += log_weight(process, stay, laws.of(stay.node, stay.state), hazards);
    if (sum > -HUGE_VAL) continue;
    if (obstacle != nullptr) *obstacle = describe(process, stay);
    return -HUGE_VAL;
  }
  for (std::uint32_t index = 0; index < failures_.size(); ++index) {
    sum -= hazards.of_failures(index);
    if (sum > -HUGE_VAL || obstacle == nullptr) continue;
    const Contact& certain =
        *std::ranges::max_element(failures_[index].contacts, {},
                                  [&](const Contact& each) { return hazards.of(index, each); });
    *obstacle = fmt::format("{}: node {} escapes a contact from {} whose chance is 1", file_,
                            quote(process.network->labels[certain.target]),
                            quote(process.network->labels[certain.source]));
    break;
  }
  return sum;
}

MakeLikelihood event_likelihood(const OpenPlan& open, const EventList& list) {
  const auto terms = std::make_shared<const EventTerms>(open.plan, *open.arc_classes, list);
  return [&open, terms] { return std::make_unique<EventLikelihood>(open, terms); };
}

}  // namespace netspread
