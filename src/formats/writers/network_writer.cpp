#include "formats/writers/network_writer.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>

#include "base/text.hpp"
#include "formats/io/output_file.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {
namespace {

bool ends_with_gz(const std::filesystem::path& path) {
  return lower(path.extension().string()) == ".gz";
}

std::string format_ending(const std::filesystem::path& path) {
  return lower((ends_with_gz(path) ? path.stem() : path).extension().string());
}

/// Gathers small pieces of text for a file, and compresses them if its name says so.
class TextSink {
 public:
  explicit TextSink(const std::filesystem::path& path) : file_(path), packed_(ends_with_gz(path)) {
    if (packed_ &&
        deflateInit2(&stream_, 3, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  ~TextSink() { deflateEnd(&stream_); }
  TextSink(const TextSink&) = delete;
  TextSink& operator=(const TextSink&) = delete;

  template <typename... Pieces>
  void write(const Pieces&... pieces) {
    ((text_ += pieces), ...);
    if (text_.size() >= block_size) flush(Z_NO_FLUSH);
  }

  OutputFile& finish() {
    flush(Z_FINISH);
    return file_;
  }

 private:
  static constexpr std::size_t block_size = 1 << 16;

  void flush(int mode) {
    if (!packed_) file_.write(text_);
    stream_.next_in = reinterpret_cast<const Bytef*>(text_.data());
    stream_.avail_in = static_cast<uInt>(text_.size());
    for (stream_.avail_out = 0; packed_ && stream_.avail_out == 0;) {
      std::array<char, block_size> block;
      stream_.next_out = reinterpret_cast<Bytef*>(block.data());
      stream_.avail_out = block_size;
      deflate(&stream_, mode);
      file_.write({block.data(), block_size - stream_.avail_out});
    }
    text_.clear();
  }

  OutputFile file_;
  bool packed_;
  z_stream stream_{};
  std::string text_;
};

/// Calls visit(first, second, layer) with the labels of each edge, and any layer's name. Sorting by
/// the later node keeps the order of nodes as far as a list of edges can.
template <typename Visit>
void for_each_labelled_edge(const Network& network, Control& control, Visit visit) {
  for (NodeId node = 0; node < network.node_count(); ++node) {
    control.advance();
    const std::span<const Network> layers = network.layers_or_self();
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
      const std::string name = network.layers.empty() ? "" : network.layer_names[layer];
      for (const NodeId other : layers[layer].out[node]) {
        if (other < node) visit(network.labels[other], network.labels[node], name);
      }
    }
  }
}

void write_edge_list(const Network& network, char separator, TextSink& sink, Control& control) {
  const bool layered = !network.layers.empty();
  const std::string before_layer(layered ? 1 : 0, separator);
  if (separator != blanks || layered)
    sink.write("source", separator, "target", before_layer, layered ? "layer\n" : "\n");
  for_each_labelled_edge(network, control, [&](auto first, auto second, const std::string& layer) {
    sink.write(first, separator, second, before_layer, layer, '\n');
  });
  for (NodeId node = 0; node < network.node_count(); ++node) {
    if (network.out.degree(node) > 0) continue;
    separator == blanks ? sink.write(isolated_node_mark, network.labels[node], '\n')
                        : sink.write(network.labels[node], separator, before_layer, '\n');
  }
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ' && letter != '\t' && letter != '\n') {
      refuse("{} holds a control character, which GraphML can't; remove it", quote(text));
    }
    const bool special =
        code < ' ' || std::string_view("&<>\"").find(letter) != std::string_view::npos;
    special ? escaped += fmt::format("&#{};", code) : escaped += letter;
  }
  return escaped;
}

void write_graphml(const Network& network, TextSink& sink, Control& control) {
  sink.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
             "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  const std::vector<NodeColumn>& columns = network.node_columns;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    sink.write("  <key id=\"d", std::to_string(i), "\" for=\"node\" attr.name=\"",
               xml_escaped(columns[i].name), "\" attr.type=\"string\"/>\n");
  }
  if (!network.layers.empty())
    sink.write("  <key id=\"layer\" for=\"edge\" attr.name=\"layer\" attr.type=\"string\"/>\n");
  sink.write("  <graph edgedefault=\"undirected\">\n");
  for (NodeId node = 0; node < network.node_count(); ++node) {
    control.check();
    sink.write("    <node id=\"", network.labels[node], "\">");
    for (std::size_t i = 0; i < columns.size(); ++i) {
      sink.write("<data key=\"d", std::to_string(i), "\">", xml_escaped(columns[i].values[node]),
                 "</data>");
    }
    sink.write("</node>\n");
  }
  for_each_labelled_edge(network, control, [&](auto first, auto second, const std::string& layer) {
    sink.write("    <edge source=\"", first, "\" target=\"", second);
    layer.empty() ? sink.write("\"/>\n")
                  : sink.write("\"><data key=\"layer\">", layer, "</data></edge>\n");
  });
  sink.write("  </graph>\n</graphml>\n");
}

}  // namespace

void check_network_ending(const std::filesystem::path& path) {
  if (path.empty() || path == "-") refuse("--output needs the name of a file, such as network.csv");
  const std::string ending = format_ending(path);
  if (is_one_of(
          ending,
          ".gexf .gml .net .paj .dl .mtx .json .dot .adjlist .lgl .xlsx .xml .zip .xz .zst .bz2")) {
    refuse(
        "--output: {} files are not written; end the name with .csv, .tsv, .txt or .graphml, and "
        "with .gz to compress it",
        ending);
  }
}

void write_network(const Network& network, const std::filesystem::path& path, Context& context,
                   Overwrite overwrite) {
  check_network_ending(path);
  const std::string ending = format_ending(path);
  context.control.begin("writing " + path.string(), network.node_count());
  TextSink sink(path);
  if (ending == ".graphml") {
    write_graphml(network, sink, context.control);
  } else {
    write_edge_list(network,
                    ending == ".csv"   ? ','
                    : ending == ".tsv" ? '\t'
                                       : blanks,
                    sink, context.control);
    std::vector<std::string> names;
    names.reserve(network.node_columns.size());
    for (const NodeColumn& column : network.node_columns) names.push_back(quote(column.name));
    if (!names.empty()) {
      context.warnings.add(
          "a list of edges has no place for the node column{} {}; a .graphml file has, "
          "and so has nodes.csv in --out",
          names.size() > 1 ? "s" : "", join(names));
    }
  }
  OutputFile& file = sink.finish();
  if (overwrite == Overwrite::no && file.would_destroy()) {
    refuse("--output: {} exists, and holds something else; choose another name, or add --overwrite",
           path.string());
  }
  file.commit();
}

}  // namespace netspread
