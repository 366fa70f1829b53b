#include "formats/reading.hpp"

namespace netspread::test {
namespace {

TEST(MatrixCsv, ReadsEveryUsualLayout) {
  expect_edges(
      {
          {",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", "a-b:2 b-c:1"},
          {"who;c;a;b\na;0;;0,5\nb;1;0;\nc;;0;0\n", "a>b:0.5 b>c:1"},
          {"\"a\" \"b\"\n\"a\" 0 1\n\"b\" 0 0\n", "a>b:1"},
          {"a,b,c\n0,1,0\n0,0,1\n0,0,0\n", "a>b:1 b>c:1"},
          {"0 2 0\n2 0 1\n0 1 0\n", "1-2:2 2-3:1"},
          {"0 1 2\n1 0 3\n2 3 0\n", "1-2:1 1-3:2 2-3:3"},
          {",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1:1 1-2:1"},
          {",7,5,9\n7,0,1,0\n5,1,0,1\n9,0,1,0\n", "5-7:1 5-9:1"},
          {"0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1:1 1-2:1"},
          {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,0\n\"3\",0,0,0\n", "1-2:1"},
          {",New.York,X2nd\nNew York,0,4\n2nd,4,0\n", "2nd-New York:4"},
          {",a,b,cc\na,0,1,0\nb,1,0,3\nc,0,3,0\n", "a-b:1 b-c:3"},
          {"a,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b:1 b-c:1"},
          {"Distances\n,a,b,c\na,-,,\nb,2,-,\nc,0,1,-\n", "a-b:2 b-c:1"},
          {",a,b,\na,0,2,\nb,2,0,\n", "a-b:2"},
          {",ZOË,B,C\nZoë,0,2,0\nb,2,0,0\nc,0,0,0\n", "Zoë-b:2"},
          {"7,5,9,4\n0,2,0,0\n2,0,0,0\n0,0,0,1\n0,0,1,0\n", "4-9:1 5-7:2"},
          {",a,b\na,FALSE,TRUE\nb,TRUE,FALSE\n", "a-b:1"},
          {",x,y,z\na,2,0,0\nb,0,0,3\n", "a-x:2 b-z:3"},
          {"who,x,y,z\na,1,0,1\nb,0,0,1\n", "a-x:1 a-z:1 b-z:1"},
      },
      weighted);
  EXPECT_EQ(load(",a,b\na,0,1\nb,1,0\n", {{"directed", "true"}}).edges(), "a>b b>a");
}

TEST(MatrixCsv, IsKnownFromItsFirstRows) {
  constexpr int n = 500;  // more than is read ahead
  std::string header, plain, named;
  for (int row = 0; row < n; ++row) {
    const int next = (row + 1) % n;
    const std::string cells = repeated(",0", next) + ",2" + repeated(",0", n - 1 - next) + "\n";
    header += fmt::format(",{}", row);
    plain += cells.substr(1);
    named += std::to_string(row) + cells;
  }
  header += '\n';
  for (const std::string& text : {plain, header.substr(1) + plain, header + named}) {
    const Network network = load(text).network;
    EXPECT_EQ(network.node_count(), n);
    EXPECT_EQ(network.edge_count(), n);
  }
}

TEST(MatrixCsv, LeavesShortEdgeListsAlone) {
  expect_edges({{"0 1\n1 2\n", "0-1 1-2"},
                {"0 1 1\n1 2 1\n0 2 1\n", "0-1 0-2 1-2"},
                {",source,target,weight\n0,0,1,1\n1,1,2,1\n2,2,0,1\n", "0-1 0-2 1-2"},
                {"1 2 1\n2 3 1\n3 4 1\n4 1 1\n", "1-2 1-4 2-3 3-4"}});
}

TEST(MatrixCsv, RefusesDoubtfulOnes) {
  expect_refusals({{",a,b,c\na,0,#DIV/0!,0\nb,1,0,1\nc,0,1,0\n", "line 2"},
                   {",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\nTotal,2,9,1\n", "names in common"},
                   {"0 1 5\n2 0 3\n1 2 0\n", "--format matrix"},
                   {",a,b,c\na,0,1,0\nb,1,0,1\n", "add what is missing"},
                   {",a,b,x\nb,0,1,0\na,1,0,1\nc,0,1,0\n", "'x' has no row"},
                   {"0 1 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 0 1\n", "must be square"}});
  expect_refusals({{",a,b\na,0,yes\nb,1,0\n", "line 2"}}, {{"format", "matrix"}});
}

TEST(MatrixCsv, LeavesOutTotals) {
  for (const char* text : {
           "source,a,b,c,All\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\nAll,2,3,1,6\n",
           ",a,b,c,Summe\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\nSumme,2,3,1,6\n",
           ",a,b,c,Sum\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\nSum,2,3,1,\n",
           ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\nTotal,2,3,1\n",
           ",a,b,c,Total\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\n",
           ",a,b,c,Total\na,,,,0\nb,2,,,2\nc,0,1,,1\nTotal,2,1,0,3\n",
           ("Sum of x,Column Labels,,,\nRow Labels,a,b,c,Grand Total\n"
            "a,,2,,2\nb,2,,1,3\nc,,1,,1\nGrand Total,2,3,1,6\n"),
       }) {
    expect_edges({{text, "a-b:2 b-c:1"}}, weighted);
    expect_notes({{text, "left out the totals"}});
  }
  const char* node_called_all = ",a,b,All\na,0,0,1\nb,0,0,1\nAll,1,1,0\n";
  expect_edges({{node_called_all, "All-a All-b"}});
  expect_notes({{node_called_all, "'All' was read as a node"}});
}

TEST(MatrixCsv, NamesTheCauseOfAnOddShape) {
  expect_refusals({{"source,2,3,4,5\n1,1,0,0,0\n2,0,1,0,1\n3,0,0,1,0\n", "cross-table"},
                   {"source,2,3\n1,1,0\n2,0,1\n", "cross-table"},
                   {"source,1,2,3\n0,1,0,0\n1,0,1,0\n2,0,0,1\n", "cross-table"},
                   {"source,bo,cy,di,ed\nann,2,0,0,0\nbo,0,1,0,3\n", "cross-table"},
                   {"0\n1,0\n0,1,0\n1,0,1,0\n", "triangle"},
                   {"a\nb 1\nc 0 1\n", "triangle"},
                   {",a,b,c\nd,0,2,5,0,0\n", "name every column"},
                   {",a,b,c\na,0,1,2\nb,0,3\nc,0\n", "triangle"}});
  expect_edges({{",a,b,c\na,0\nb,1,0\nc,0,1,0\n", "a-b b-c"}});
  expect_notes({{",0,1,2\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "by place"}});
}

TEST(MatrixMarket, ReadsCoordinatesAndArrays) {
  const std::string banner = "%%MatrixMarket matrix ";
  expect_edges({{banner + "coordinate real symmetric\n%\n3 3 2\n2 1 .5\n3 2 2\n", "1-2:0.5 2-3:2"},
                {banner + "coordinate integer general\n3 3 2\n2 1 1\n3 2 0\n", "2>1:1"},
                {banner + "coordinate real general\n2 2 2\n2 1 3\n1 2 3\n", "1-2:3"},
                {banner + "array real general\n2 2\n0\n4\n0\n0\n", "2>1:4"},
                {banner + "array real symmetric\n2 2\n0\n4\n0\n", "1-2:4"},
                {banner + "coordinate real general\n1 2 1\n1 1 3\n", "left-1-right-1:3"}},
               weighted);
  EXPECT_EQ(load("4 4 2\n2 1\n3 2\n").labels(), "1|2|3|4");
}

TEST(MatrixMarket, RefusesWrongSizes) {
  const std::string banner = "%%MatrixMarket matrix coordinate pattern general\n";
  expect_refusals({{banner + "3 3 2\n1 2\n", "cut short"},
                   {banner + "3 3 1\n1 2\n2 3\n", "line 4"},
                   {banner + "3 3 1\n0 2\n", "from 1 to 3"},
                   {banner + "100000000 100000000 1\n1 2\n", "declares"},
                   {banner + "99999999999999999999 3 1\n1 2\n", "number of rows"},
                   {"%%MatrixMarket matrix array real general\n9999999 9999999\n1\n", "ends early"},
                   {"%%MatrixMarket matrix coordinate complex general\n2 2 0\n", "complex"}});
}

TEST(Dl, ReadsEveryLayout) {
  expect_edges(
      {
          {"DL N=3\nDATA:\n0 2 0\n2 0\n1 0 1 0\n", "1-2:2 2-3:1"},
          {"dl n 3, format = lowerhalf diagonal = absent\nlabels:\na,b\n\"c d\"\ndata:\n2\n0 1\n",
           "a-b:2 b-c d:1"},
          {"dl n=2 format=upperhalf\nlabels:\nAnn Lee\nBo Wu\ndata:\n0 5\n0\n", "Ann Lee-Bo Wu:5"},
          {"dl n=2\nlabels embedded\ndata:\na b\nb 3 0\na 0 0\n", "b>a:3"},
          {"dl n=3 format=edgelist1\ndata:\n1 2 4\n2 3\n", "1>2:4 2>3:1"},
          {"dl n=4 format=edgelist1\nlabels embedded:\ndata:\nx y 4\ny x 4\n", "x-y:4"},
          {"dl n=3 format=nodelist1\ndata:\n1 2 3\n2\n", "1>2:1 1>3:1"},
          {"dl nr=1 nc=2\nrow labels:\na\ncolumn labels:\nx y\ndata:\n1 2\n", "a-x:1 a-y:2"},
          {"dl nr=2 nc=2 format=edgelist2 labels embedded\ndata:\na x\nb x\n", "a-x:1 b-x:1"},
          {"dl n=2 nm=2 format=edgelist1\ndata:\n1 2\n!\n2 1\n", "1>2:1"},
      },
      weighted);
  const std::string two = "DL N=2 NM=2\nLEVEL LABELS:\nlikes\nmeets\nDATA:\n0 1 0 0\n0 7 7 0\n";
  EXPECT_THAT(load(two).notes, HasSubstr("--weight 'meets'"));
  EXPECT_EQ(load(two, {{"weight", "meets"}}).edges(), "1-2:7");
}

TEST(Dl, RefusesWrongSizes) {
  expect_refusals({{"dl n=2\ndata:\n0 1 1\n", "ends early"},
                   {"dl n=2\ndata:\n0 1 1 0 1\n", "more values"},
                   {"dl n=2\n0 1 1 0\n", "DATA:"},
                   {"dl n=3\nlabels:\na b\ndata:\n", "expected 3 labels"},
                   {"dl n=2 format=blockmatrix\ndata:\n", "EDGELIST1"},
                   {"dl n=1 nm=200000000 diagonal absent\ndata:\n", "number of matrices"},
                   {"dl n=2 format=el1 labels embedded\ndata:\na b\nb c\n", "line 4"},
                   {"dl n=150000000 format=el1\ndata:\n1 2\n", "declares"}});
}

TEST(Pajek, ReadsEverySection) {
  expect_edges(
      {{"*Vertices 3\n*Edges\n1 2 0.5\n2 3\n", "1-2:0.5 2-3:1"},
       {"% c\n*Network n\n*vertices 3\n1 \"a b\"\n3 c\n*Arcs\n1 2 2 c Red\n*Edgeslist\n2 3\n",
        "2>c:1 a b>2:2 c>2:1"},
       {"*Vertices 2\n*Arcs\n*Edges\n1 2 3 [1-5]\n", "1-2:3"},
       {"*Vertices 2\n*Matrix\n0 2\n2 0\n", "1-2:2"},
       {"*Vertices 3 1\n*Matrix\n0 2\n", "1-3:2"},
       {"*Vertices 2\n1 x\n2 x\n*Arcs :1 \"r\"\n1 2 1\n*Arcs\n2: 2 1 4\n", "1>2:1 2>1:4"}},
      weighted);
  const Loaded read = load(
      "*Vertices 2\n1 a 0.1 0.2 ellipse club \"Mr. Hi\"\n2 b\n*Arcslist\n1 2\n"
      "*Partition sex.clu\n*Vertices 2\n1\n2\n*Network other\n*Vertices 9\n");
  EXPECT_EQ(read.edges(), "a>b");
  EXPECT_EQ(read.column("club"), "Mr. Hi|");
  EXPECT_EQ(read.column("sex"), "1|2");
  EXPECT_EQ(read.column("y"), "0.2|");
  EXPECT_THAT(read.notes, HasSubstr("only the first"));
}

TEST(Pajek, RefusesWrongSizes) {
  expect_refusals({{"*Vertices 2\n*Edges\n0 1\n", "line 3"},
                   {"*Vertices 2\n*Edges\n1 3\n", "from 1 to 2"},
                   {"*Vertices 2\n1 a\n2 b\n1 2\n", "listed twice"},
                   {"*Vertices 2\n*Matrix\n0 1\n", "too few"},
                   {"*Vertices 2\n*Hyperedges\n", "not a section"},
                   {"*Vertices 150000000\n", "declares"},
                   {"*Vertices 150000000\n150000000 x\n", "declares"}});
}

}  // namespace
}  // namespace netspread::test
