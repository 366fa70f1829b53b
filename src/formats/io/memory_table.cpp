#include "formats/io/memory_table.hpp"
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <stdexcept>

namespace netspread {
namespace {

using CellBuffer = std::array<char, 48>;

/// With leading zeros. A format string would cost more than the rest of a row.
char* write_digits(char* out, std::int64_t number, int digits) {
  for (int i = digits; i-- > 0; number /= 10) out[i] = static_cast<char>('0' + number % 10);
  return out + digits;
}

char* write_date(char* out, double seconds, bool with_clock) {
  constexpr double year_1 = -62'135'596'800, year_10000 = 253'402'300'800;
  if (!(seconds >= year_1 && seconds < year_10000)) return fmt::format_to(out, "year beyond range");
  const std::chrono::sys_time<std::chrono::microseconds> moment(
      std::chrono::microseconds(std::llround(seconds * 1e6)));
  const auto midnight = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day day(midnight);
  const std::chrono::hh_mm_ss clock(moment - midnight);
  const auto append = [&](char mark, std::int64_t number, int digits) {
    *out = mark;
    out = write_digits(out + 1, number, digits);
  };
  out = write_digits(out, static_cast<int>(day.year()), 4);
  append('-', static_cast<unsigned>(day.month()), 2);
  append('-', static_cast<unsigned>(day.day()), 2);
  if (!with_clock) return out;
  append('T', clock.hours().count(), 2);
  append(':', clock.minutes().count(), 2);
  append(':', clock.seconds().count(), 2);
  if (clock.subseconds().count() != 0) append('.', clock.subseconds().count(), 6);
  return out;
}

/// Among other times of day, midnight is a moment, and not the whole day that a bare date is.
bool has_clock_times(const MemoryColumn& column) {
  return column.kind == MemoryColumn::Kind::date &&
         std::ranges::any_of(column.numbers, [](double seconds) {
           return std::abs(std::fmod(seconds, 86'400)) > 0;
         });
}

std::string_view memory_cell(const MemoryColumn& column, std::size_t row, bool with_clock,
                             CellBuffer& buffer) {
  using enum MemoryColumn::Kind;
  char *const first = buffer.data(), *const last = first + buffer.size();
  if (column.kind == coded) return column.wholes[row] < 0 ? "" : column.texts[column.wholes[row]];
  if (column.kind == whole) return {first, std::to_chars(first, last, column.wholes[row]).ptr};
  const double value = column.numbers[row];
  if (std::isnan(value)) return "";
  if (column.kind == date) return {first, write_date(first, value, with_clock)};
  // Whole numbers turn into floats beside a missing value, and are still the same labels.
  const bool is_whole = value == std::floor(value) && std::abs(value) < 0x1p63;
  char* end = (is_whole ? std::to_chars(first, last, static_cast<std::int64_t>(value))
                        : std::to_chars(first, last, value))
                  .ptr;
  if (column.kind == length) *end++ = 's';
  return {first, end};
}

class MemoryRows final : public RowSource {
 public:
  explicit MemoryRows(MemoryTable& table)
      : table_(table), buffers_(table.columns.size()), header_due_(table.has_header) {
    for (const MemoryColumn& column : table.columns) with_clock_.push_back(has_clock_times(column));
  }

  bool next(Cells& cells) override {
    cells.clear();
    if (std::exchange(header_due_, false)) {
      for (const MemoryColumn& column : table_.columns) cells.emplace_back(column.name);
      return true;
    }
    if (next_ == table_.rows) return false;
    for (std::size_t i = 0; i < buffers_.size(); ++i)
      cells.push_back(memory_cell(table_.columns[i], next_, with_clock_[i], buffers_[i]));
    ++next_;
    return true;
  }

  void next_number_pairs(NumberPairs& pairs) override {
    const std::vector<MemoryColumn>& columns = table_.columns;
    if (columns.size() != 2 ||
        std::ranges::count(columns, MemoryColumn::Kind::whole, &MemoryColumn::kind) != 2)
      return;
    for (const std::size_t end = std::min(table_.rows, next_ + 4096); next_ < end; ++next_) {
      const std::uint64_t first = columns[0].wholes[next_], second = columns[1].wholes[next_];
      if (std::max(first, second) > 999'999'999) return;
      pairs.push_back({static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(second)});
    }
  }

  std::uint64_t row_number() const override { return next_; }
  std::uint64_t bytes_read() const override { return 2 * next_ * table_.columns.size(); }
  std::optional<bool> has_header() const override { return table_.has_header; }
  std::optional<std::size_t> code_in(std::size_t place) const override {
    const MemoryColumn& column = table_.columns[place];
    if (column.kind != MemoryColumn::Kind::coded || next_ == 0 || column.wholes[next_ - 1] < 0)
      return std::nullopt;
    return column.wholes[next_ - 1];
  }
  void note_labels_in(std::size_t column) override { table_.label_columns.push_back(column); }

 private:
  MemoryTable& table_;
  std::vector<CellBuffer> buffers_;
  std::vector<bool> with_clock_;
  bool header_due_;
  std::size_t next_ = 0;
};

}  // namespace

OpenedFile open_memory_table(MemoryTable& table) {
  for (const MemoryColumn& column : table.columns) {
    const bool coded = column.kind == MemoryColumn::Kind::coded;
    const std::size_t size = coded || column.kind == MemoryColumn::Kind::whole
                                 ? column.wholes.size()
                                 : column.numbers.size();
    if (size != table.rows ||
        (coded && size > 0 && std::ranges::max(column.wholes) >= std::ssize(column.texts))) {
      throw std::invalid_argument("the columns of a table don't agree");
    }
  }
  return open_rows(std::make_unique<MemoryRows>(table), table.name);
}

}  // namespace netspread
