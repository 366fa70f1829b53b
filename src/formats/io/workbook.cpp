#include "formats/io/workbook.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <numeric>

#include "base/text.hpp"
#include "formats/io/sheet.hpp"
#include "formats/io/table_pair.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t most_workbook_megabytes = 1000;  // of the parts that are read, unpacked
constexpr std::size_t most_sheets = 1000;
constexpr std::string_view workbook_path = "xl/workbook.xml";

class Workbook {
 public:
  Workbook(const Archive& archive, Context& context) : archive_(archive), context_(context) {
    const auto links = part("xl/_rels/workbook.xml.rels", "Relationships");
    std::map<std::string, std::string> sheet_paths;  // by id
    for_each_child(links->xml.root(), "Relationship", [&](pugi::xml_node link) {
      const std::string_view type = link.attribute("Type").value();
      const std::string path = (std::filesystem::path("/xl") / link.attribute("Target").value())
                                   .lexically_normal()
                                   .relative_path()
                                   .string();
      if (type.ends_with("/worksheet")) sheet_paths[link.attribute("Id").value()] = path;
      if (type.ends_with("/sharedStrings")) strings_path_ = path;
      if (type.ends_with("/styles")) styles_path_ = path;
    });
    list_sheets(sheet_paths);
    if (!strings_path_.empty()) read_strings();
    if (!styles_path_.empty()) read_styles();
  }

  const std::vector<std::string>& names() const { return names_; }

  /// A spreadsheet ignores the case of a sheet's name.
  std::size_t find(const std::string& name, std::string_view option) const {
    const auto found = std::ranges::find(names_, lower(name), lower);
    if (found != names_.end()) return static_cast<std::size_t>(found - names_.begin());
    std::vector<std::size_t> all(names_.size());
    std::iota(all.begin(), all.end(), 0);
    refuse("{}: {} has no sheet {}, only {}", option, archive_.name(), quote(name), listed(all));
  }

  std::vector<std::size_t> filled_sheets(std::optional<std::size_t> but) {
    std::vector<std::size_t> filled;
    for (std::size_t sheet = 0; sheet < names_.size(); ++sheet) {
      if (sheet == but) continue;
      auto read = sheet_part(sheet);
      if (!sheet_has_values(*read)) continue;
      filled.push_back(sheet);
      if (filled.size() <= 2) kept_[sheet] = std::move(read);
    }
    return filled;
  }

  OpenedFile open(std::size_t sheet) {
    auto kept = kept_.extract(sheet);
    return open_sheet(kept ? std::move(kept.mapped()) : sheet_part(sheet), shared_);
  }

  std::string listed(std::span<const std::size_t> sheets) const {
    std::vector<std::string> quoted;
    for (const std::size_t sheet : sheets) quoted.push_back(quote(names_[sheet]));
    return join(quoted);
  }

 private:
  std::unique_ptr<WorkbookPart> part(std::string_view path, std::string_view root,
                                     const std::string& title = "") {
    const std::vector<std::string>& members = archive_.members();
    const auto found = std::ranges::find(members, lower(path), lower);
    if (found == members.end())
      refuse_damaged(archive_.name(), ("it lacks " + quote(path)).c_str());
    OpenedFile file = archive_.open(static_cast<std::size_t>(found - members.begin()));
    file.name += fmt::format(" ({})", title.empty() ? path : title);
    if (unpacked_ + file.bytes->known_size() > most_workbook_megabytes << 20) {
      refuse("{} unpacks to more than {} MB, the limit for a workbook; save the sheet as CSV",
             archive_.name(), most_workbook_megabytes);
    }
    auto read = std::make_unique<WorkbookPart>(std::move(file), root, context_);
    unpacked_ += read->text.bytes_read();
    return read;
  }

  std::unique_ptr<WorkbookPart> sheet_part(std::size_t sheet) {
    return part(paths_[sheet], "worksheet", "sheet " + quote(names_[sheet]));
  }

  void list_sheets(const std::map<std::string, std::string>& sheet_paths) {
    const auto book = part(workbook_path, "workbook");
    shared_->from_1904 =
        child_named(book->xml.root(), "workbookPr").attribute("date1904").as_bool();
    for_each_child(child_named(book->xml.root(), "sheets"), "sheet", [&](pugi::xml_node sheet) {
      const auto id = sheet.find_attribute(
          [](pugi::xml_attribute any) { return std::string_view(any.name()).ends_with(":id"); });
      const auto path = sheet_paths.find(id.value());
      if (path == sheet_paths.end()) return;  // a chart
      if (names_.size() == most_sheets) {
        refuse("{} has more than {}; save the one to read as CSV", archive_.name(),
               counted(most_sheets, "sheet"));
      }
      names_.emplace_back(sheet.attribute("name").value());
      paths_.push_back(path->second);
    });
    if (names_.empty()) refuse("{} has no sheet of cells", archive_.name());
  }

  void read_strings() {
    // openpyxl links to them even where it writes none.
    if (std::ranges::count(archive_.members(), lower(strings_path_), lower) == 0) return;
    const auto strings = part(strings_path_, "sst");
    for_each_child(strings->xml.root(), "si",
                   [&](pugi::xml_node string) { shared_->strings.push_back(rich_text(string)); });
  }

  void read_styles() {
    const auto styles = part(styles_path_, "styleSheet");
    std::map<unsigned, NumberKind> custom;
    for_each_child(child_named(styles->xml.root(), "numFmts"), "numFmt",
                   [&](pugi::xml_node format) {
                     custom[format.attribute("numFmtId").as_uint()] =
                         kind_of_format(format.attribute("formatCode").value());
                   });
    for_each_child(child_named(styles->xml.root(), "cellXfs"), "xf", [&](pugi::xml_node style) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      shared_->styles.push_back(custom.contains(id) ? custom[id] : kind_of_builtin_format(id));
    });
  }

  const Archive& archive_;
  Context& context_;
  std::vector<std::string> names_, paths_;  // of the sheets
  std::string strings_path_, styles_path_;
  std::shared_ptr<SharedCells> shared_ = std::make_shared<SharedCells>();
  std::map<std::size_t, std::unique_ptr<WorkbookPart>> kept_;  // so that none is parsed twice
  std::uint64_t unpacked_ = 0;
};

std::string_view sheet_option(const TableChoice& choice) {
  return choice.role == TableChoice::Role::nodes ? "--nodes-sheet" : "--sheet";
}

/// The one sheet with values, or a pair of them. `taken` is the node table's.
OpenedFile open_unnamed_sheet(Workbook& book, const std::string& name, const TableChoice& choice,
                              std::optional<std::size_t> taken, Context& context) {
  const std::vector<std::size_t> filled = book.filled_sheets(taken);
  if (filled.empty()) refuse("{} has no {}sheet with values", name, taken ? "other " : "");
  if (filled.size() == 1) return book.open(filled[0]);
  if (const auto pair = find_table_pair(book.names(), filled, choice); pair && !taken) {
    return open_pair(name, book.names(), *pair, choice, context,
                     [&](std::size_t sheet, const TableChoice&) { return book.open(sheet); });
  }
  refuse("{} has the sheets {}; {}", name, book.listed(filled),
         choice.role == TableChoice::Role::other && !choice.sheet.given()
             ? "save the one to read in a file of its own"
             : fmt::format("choose one with {} NAME", sheet_option(choice)));
}

}  // namespace

bool is_workbook(const Archive& archive) {
  return std::ranges::count(archive.members(), workbook_path) > 0;
}

OpenedFile open_workbook(const Archive& archive, const TableChoice& choice, Context& context) {
  Workbook book(archive, context);
  std::optional<std::size_t> nodes;
  if (const auto& name = choice.nodes_sheet.use()) nodes = book.find(*name, "--nodes-sheet");
  const auto& name = choice.sheet.use();
  OpenedFile file = name ? book.open(book.find(*name, sheet_option(choice)))
                         : open_unnamed_sheet(book, archive.name(), choice, nodes, context);
  if (nodes) file.node_table = std::make_unique<OpenedFile>(book.open(*nodes));
  return file;
}

}  // namespace netspread
