package edgelist

import (
	"strings"
	"testing"
)

// numberForms are ways to write the edges 18>22 and 22>7.
var numberForms = map[string]string{
	"SNAP":                      "# Directed graph: a.txt \r\n# Nodes: 3 Edges: 2\r\n# FromNodeId\tToNodeId\r\n18\t22\r\n22\t7\r\n",
	"KONECT":                    "% sym unweighted\n% 2 3 3\n18 22 \n22 7 \n",
	"KONECT with times":         "% asym positive\n18 22  1 1337\n22 7  -1 1338\n",
	"Network Repository":        "18,22,0.5\n22,7,1\n",
	"Matrix Market":             "%%MatrixMarket matrix coordinate pattern symmetric\n% made up\n22 22 2\n18 22\n22 7\n",
	"Matrix Market, one %":      "%MatrixMarket matrix coordinate real general \n30 30 2\n18 22 1.5e3\n22 7 -1\n",
	"Matrix Market, no banner":  "22 22 2\n18 22\n22 7\n",
	"NetworkX":                  "18 22 {'weight': 3, 'a': \"x\"}\n22 7 {}\n",
	"NetworkX with commas":      "18,22,{'weight': 3, 'a': 1}\n22,7,{}\n",
	"Gephi":                     "Source,Target,Type,Id,Label,timeset,Weight\n18,22,Directed,0,,,1.0\n22,7,Directed,1,,,1.0\n",
	"Gephi's columns moved":     "Id,Label,Target,Source\n0,,22,18\n1,x,7,22\n",
	"Excel's hint":              "sep=;\nfrom;to\n18;22\n22;7\n",
	"Excel's hint of a tab":     "sep=\t\n18\t22\n22\t7\n",
	"old Mac":                   "from,to\r18,22\r22,7\r",
	"spaces":                    "  18   22 \n22 7\t\n",
	"tabs and spaces":           "18\t22\n22 7\n",
	"pipes":                     "18|22\n22|7\n",
	"padding":                   "from_id , to_id\r\n18,\t22\r\n 22, 7\u00a0\r\n",
	"a foreign header":          "Od;Komu\n18;22\n22;7\n",
	"a header in a code page":   "za\xe8iatok,koniec\n18,22\n22,7\n",
	"quotes":                    "\"from\",\"to\"\n\"18\",\"22\"\n\"22\" , \"7\"\n",
	"spaces in the header":      "From Node\tTo Node\n18\t22\n22\t7\n",
	"spaces in a spaced header": "from node to node\n18 22\n22 7\n",
	"a short header":            "from to\n18 22 5\n22 7 5\n",
	"a title":                   "Friends\n18,22\n22,7\n",
	"a title of two words":      "My friends\n18 22 1\n22 7 1\n",
	"a title with a number":     "Class of 2024\n18 22\n22 7\n",
	"a title with from and to":  "Links from Ada to Bo\n18 22\n22 7\n",
	"a title and a header":      "Friends, 2024\nExported on Monday\n\nfrom,to\n18,22\n22,7\n",
	"a title in a cell":         "2024 class survey;;\n;;\nOd;Komu;Kedy\n18;22;1\n22;7;2\n",
	"a header that comes again": "a,b\n18,22\n\ufeffa,b\n22,7\n",
	"a header in a comment":     "# id,source,target\n0,18,22\n1,22,7\n",
	"comments, blank lines":     "# SNAP, 2012\n% sym\n\n18 22 # first, of two\n  \n22\t7\t# last\n#end\n\x1a\n",
	"empty cells":               "a,b,,\n18,22,,\n,,,\n\"\",\"\"\n22,7\n",
	"cells left out":            "from,to,note\n18,22\n22,7,x\n",
	"decimal commas":            "18;22;0,5\n22;7;1,5\n",
	"a note":                    "18,22,\n22,7,\"met, at \"\"work\"\"\"\n",
	"a note of several lines":   "from,to,note\n18,22,\"one\n\n# two \"\"\n3,4\"\n22,7,\n",
	"a pandas index":            ",source,target\n0,18,22\n1,22,7\n",
	"pandas floats":             "18.0,22.0\n22.00,7\n",
	"NumPy floats":              "1.800000000000000000e+01 2.200000000000000000e+01\n2.2E+01 7.000000000000000000e+00\n",
	"ends after a label":        "Label,Source,Target\nx,18,22\ny,22,7\n",
	"a time, then a sender":     "timestamp,sender,receiver\n1262304000,18,22\n1262304001,22,7\n",
	"a time, then users":        "time,user1,user2\n1262304000,18,22\n1262304001,22,7\n",
	"the friendship's id":       "friendship_id,user_id,friend_id\n1,18,22\n2,22,7\n",
	"a weight first":            "weight node1 node2\n1 18 22\n1 22 7\n",
	"a date, then numbers":      "created_at;user_a;user_b\n2020-01-01;18;22\n2020-01-02;22;7\n",
	"a time in a comment":       "# time src dst\n100 18 22\n200 22 7\n",
	"a weight in a comment":     "# weight,source,target\n5,18,22\n7,22,7\n",
	"an earlier comment":        "% Columns: time, src, dst\n% made up\n100\t18\t22\n200\t22\t7\n",
	"a comment that is prose":   "# Links from one user to another user\n18 22 1\n22 7 1\n",
	"users, then an id":         "user1,user2,id\n18,22,1\n22,7,2\n",
	"leading zeros":             "018 22\n0022 007\n",
}

// nameForms are ways to write the edges Ada>Bo and Bo>Zoë.
var nameForms = map[string]string{
	"spaces":                  "Ada Bo\nBo Zoë\n",
	"tabs":                    "Ada\tBo\nBo\tZoë\n",
	"semicolons":              "Ada;Bo\nBo;Zoë\n",
	"padding":                 "Ada, Bo\nBo,\tZoë\n",
	"a header":                "Source,Target\nAda,Bo\nBo,Zoë\n",
	"another header":          "node_1 node_2\nAda Bo\nBo Zoë\n",
	"a header above weights":  "Od;Komu;Váha\nAda;Bo;0,5\nBo;Zoë;1,5\n",
	"a title":                 "My best friends\nAda,Bo\nBo,Zoë\n",
	"a title and a header":    "Friends, 2024\n\nfrom,to\nAda,Bo\nBo,Zoë\n",
	"NetworkX":                "Ada Bo {'weight': 1, 'a': 2}\nBo Zoë {}\n",
	"NetworkX with commas":    "Ada,Bo,{'weight': 1, 'a': 2}\nBo,Zoë,{}\n",
	"weights with commas":     "Ada Bo 0,5\nBo Zoë 1,5\n",
	"a note with other marks": "Ada\tBo\ta,b;c\nBo\tZoë\td,e\n",
	"a note of several lines": "from,to,note\nAda,Bo,\"met at\nthe club\"\nBo,Zoë,\n",
	"a date first":            "date,user_a,user_b\n2020-01-01,Ada,Bo\n2020-01-02,Bo,Zoë\n",
	"a relation between":      "user1,relation,user2\nAda,friend,Bo\nBo,friend,Zoë\n",
	"a title with a date":     "Exported,2024-03-01\nName,Friend\nAda,Bo\nBo,Zoë\n",
	"two titles with numbers": "Survey,2024\nClass,4\nname,friend\nAda,Bo\nBo,Zoë\n",
	"a combining accent":      "Ada Bo\nBo Zoe\u0308\n",
	"a pandas index":          ",source,target\n0,Ada,Bo\n1,Bo,Zoë\n",
}

func TestEveryFormGivesTheSameEdges(t *testing.T) {
	t.Parallel()
	for want, forms := range map[string]map[string]string{"18>22 22>7": numberForms, "Ada>Bo Bo>Zoë": nameForms} {
		for name, text := range forms {
			if got, counts, err := read(t, text, Options{}); err != nil || got != want || counts.Warnings != nil {
				t.Errorf("%s: got %q, %+v, %v; want %q", name, got, counts, err, want)
			}
		}
	}
}

var oddNodes = []struct{ text, want string }{
	{"18446744073709551616 18446744073709551617\n", "18446744073709551616>18446744073709551617"},
	{"Ada L,Bo D\nBo D,Cy\n", "Ada L>Bo D Bo D>Cy"},
	{"Ada L\tBo D\nBo D\tCy\n", "Ada L>Bo D Bo D>Cy"},
	{"\"Ada L\" \"Bo D\"\n\"Bo D\" Cy\n", "Ada L>Bo D Bo D>Cy"},
	{"L, Ada;D, Bo\nD, Bo;Cy\n", "L, Ada>D, Bo D, Bo>Cy"},
	{"L, Ada\tD, Bo\nD, Bo\tCy\n", "L, Ada>D, Bo D, Bo>Cy"},
	{"\"L, Ada\",\"Bo \"\"B\"\" D\"\n", `L, Ada>Bo "B" D`},
	{"from;to\na,b;c\n", "a,b>c"},
	{"0,1\n1,2\n", "0>1 1>2"},
	{"0 1\n2 3\n", "0>1 2>3"},
	{"1 2 1\n2 3 1\n3 1 2\n", "1>2 2>3 3>1"},
	{"0 1 5\n1 2 3\n2 3 8\n3 4 1\n4 5 9\n", "0>1 1>2 2>3 3>4 4>5"},
	{"ada,bo\nuser1,user2\nuser2,user3\nuser3,ada\n", "ada>bo user1>user2 user2>user3 user3>ada"},
	{"1e+05,2\n", "100000>2"},
	{"Ada\u00a0L,Bo\nAda L,Cy\n", "Ada L>Bo Ada L>Cy"},
	{"ada Ada\n", "ada>Ada"},
	{"ada,bo,1\ncy,di,2\n", "ada>bo cy>di"},
	{"1,ada\n2,bo\n", "1>ada 2>bo"},
	{"ada,bo\nbo,cy\ncy,di\n007,8\n", "ada>bo bo>cy cy>di 7>8"},
	{"user1,user2\nuser3,user4\n", "user1>user2 user3>user4"},
	{"a,b\nb,c\n", "a>b b>c"},
	{"from,to\nto,be\n", "to>be"},
	{"10.0.0.1 10.0.0.2\n10.0.0.2 ::1\n", "10.0.0.1>10.0.0.2 10.0.0.2>::1"},
	{"go\t#rust\n\"#c\"\tgo\n", "go>#rust #c>go"},
	{"{a-1},{b-2}\n", "{a-1}>{b-2}"},
	{"null,NA\nNA,🙂\n", "null>NA NA>🙂"},
}

func TestNodesAreAsWritten(t *testing.T) {
	t.Parallel()
	for _, c := range oddNodes {
		if got, _, err := read(t, c.text, Options{}); err != nil || got != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.text, got, err, c.want)
		}
	}
}

// ambiguous files are refused at a line, with a flag that then gives the edges,
// unless a second doubt remains.
var ambiguous = []struct{ text, line, flag, want string }{
	{"Od;Komu\nada;bo\n", "1", "--header yes", "ada>bo"},
	{"ada;bo\ncy;di\n", "1", "--header no", "ada>bo cy>di"},
	{"node1,node2\nada,node1\n", "2", "--header no", "node1>node2 ada>node1"},
	{"Friends 2024\n1 2\n", "1", "--header yes", "1>2"},
	{"5\n1 2\n", "1", "--header yes", "1>2"},
	{"All my good friends\nada bo\n", "1", "--header yes", "ada>bo"},
	{"a,b;c\nc;a,b\n", "1", "--separator semicolon", "a,b>c c>a,b"},
	{"a,b\tc\na,d\te\n", "1", "--separator comma", ""},
	{"Ada L Bo D\nAda L Cy E\n", "1", "--separator space", "Ada>L Ada>L"},
	{"x,2\n3,4\n", "1", "--nodes names", "x>2 3>4"},
	{"1 2\nx 3\n", "2", "--nodes names", "1>2 x>3"},
	{"ada,bo\nbo,cy\n1,2\n", "1", "--nodes names", "ada>bo bo>cy 1>2"},
	{"-1 -2\n3 4\n", "1", "--nodes names", "-1>-2 3>4"},
	{"1.23E+05,2E+11\n", "1", "--nodes names", "1.23E+05>2E+11"},
	{"1.85e+01 2\n", "1", "--nodes names", "1.85e+01>2"},
	{"1.000;2.000\n", "1", "--nodes names", "1.000>2.000"},
	{"1 000\t2 000\n", "1", "--nodes names", "1 000>2 000"},
	{"1,000\t2,000\n", "1", "--separator tab", ""},
	{"1 2\n3 9007199254740993.0\n", "2", "--nodes names", "1>2 3>9007199254740993.0"},
	{"<a> <b>\n", "1", "--nodes names", "<a>><b>"},
	{"1 2\n2 3 4 5\n", "2", "--columns 1,2", "1>2 2>3"},
	{"1 2 3\n2 3\n4 5\n", "2", "--columns 1,2", "1>2 2>3 4>5"},
	{"1 2 0 0 0 0 0 0 0\n", "1", "--columns 1,2", "1>2"},
	{"\"from\" \"to\"\n\"1\" 18 22\n", "1", "--columns 2,3", "18>22"},
	{",a,b\n0,18,22\n", "1", "--columns 2,3", "18>22"},
	{"user,friend,from,to\n18,22,2001,2005\n", "1", "--columns 1,2", "18>22"},
	{"from node to node weight\n18 22 5\n", "1", "--columns 1,2", "18>22"},
	{"from,to\nada,bo\nL, Ada,bo\n", "3", "--columns 1,2", "ada>bo L>Ada"},
	{"from\tto\n2\t10\t11\n5\t11\t12\n", "1", "--columns 2,3", "10>11 11>12"},
	{"\"V1\" \"V2\"\n\"9\" \"ada\" \"bo\"\n\"5\" \"bo\" \"cy\"\n", "1", "--columns 2,3", "ada>bo bo>cy"},
	{"Zeit,user1,user2\n5,18,22\n", "1", "--columns 2,3", "18>22"},
	{"time,user1\n5,18\n", "1", "--columns 1,2", "5>18"},
	{"weight,u,v\n5,18,22\n", "1", "--columns 2,3", "18>22"},
	{"# time u v\n5 18 22\n", "2", "--columns 2,3", "18>22"},
	{"# edges from to\n18 22 5\n", "2", "--columns 1,2", "18>22"},
	{"user_id,user_name,friend_id\n18,ada,22\n", "1", "--columns 1,3", "18>22"},
	{"source_name,source_id,target_id\nada,18,22\n", "1", "--columns 1,3", "ada>22"},
	{"2020-01-01,18,22\n2020-01-02,22,7\n", "1", "--columns 2,3", "18>22 22>7"},
	{"0,10,11\n1,11,12\n2,12,13\n3,10,13\n4,10,12\n", "1", "--columns 2,3", "10>11 11>12 12>13 10>13 10>12"},
	{"ada\tpp\tbo\nbo\tpp\tcy\n", "1", "--columns 1,3", "ada>bo bo>cy"},
	{",0,1\n0,10,11\n1,11,12\n", "1", "--columns 2,3", "10>11 11>12"},
	{",0,1\n0,ada,bo\n1,bo,cy\n", "1", "--columns 2,3", "ada>bo bo>cy"},
	{"0,1\n10,11\n11,12\n", "1", "--header yes", "10>11 11>12"},
	{"0,1\n10,11\n11,12\n", "1", "--header no", "0>1 10>11 11>12"},
	{"0,1\nada,bo\nbo,cy\n", "2", "--header yes", "ada>bo bo>cy"},
	{"Survey,2024\nada,bo\nbo,cy\n", "1", "--header yes", "ada>bo bo>cy"},
	{"Pupil,Friend,2024\nada,bo,1\nbo,cy,1\n", "1", "--header yes", "ada>bo bo>cy"},
	{"Od,Komu,2024\nada,bo,1\nbo,cy,1\n", "1", "--header yes", "ada>bo bo>cy"},
	{"Class survey,Spring\nname,friend\nada,bo\n", "2", "--header yes", "ada>bo"},
	{"ada,bo\nname,friend\nbo,cy\n", "2", "--header no", "ada>bo name>friend bo>cy"},
	{"Friends\nada,bo\ncy,di\n", "2", "--header no", "ada>bo cy>di"},
	{"0 1 1\n1 0 0\n1 0 0\n", "1", "--columns 1,2", "0>1 1>0 1>0"},
	{"0.0,2.0,0.5\n3.0,0.0,0.0\n1.0,4.0,0.0\n", "1", "--columns 1,2", "0>2 3>0 1>4"},
	{"0,1,2\n0,1,1\n1,0,0\n1,0,0\n", "1", "--columns 1,2", "0>1 0>1 1>0 1>0"},
	{"a,0,1,1\nb,1,0,0\nc,1,0,0\n", "1", "--columns 1,2", "a>0 b>1 c>1"},
	{"0 1 1 2\n1 0 2 1\n", "1", "--columns 1,2", "0>1 1>0"},
	{"5 6 6 7 8\n6 5 7 6 9\n", "1", "--columns 1,2", "5>6 6>5"},
	{"Id,Label\n1,ada\n", "1", "--columns 1,2", "1>ada"},
}

func TestAmbiguityNamesTheFlagThatSettlesIt(t *testing.T) {
	t.Parallel()
	for _, c := range ambiguous {
		got, _, err := read(t, c.text, Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "edges.txt:"+c.line+": ") || !strings.Contains(err.Error(), c.flag) {
			t.Errorf("%q: got %q, %v; want an error at line %s with %s", c.text, got, err, c.line, c.flag)
		}
		var opts Options
		flag, value, _ := strings.Cut(c.flag, " ")
		*map[string]*string{"--header": &opts.Header, "--separator": &opts.Separator, "--nodes": &opts.Nodes, "--columns": &opts.Columns}[flag] = value
		if got, _, err := read(t, c.text, opts); c.want != "" && (err != nil || got != c.want) {
			t.Errorf("%q with %s: got %q, %v; want %q", c.text, c.flag, got, err, c.want)
		}
	}
}

func TestATitleDoesNotUseUpTheHeaderFlag(t *testing.T) {
	t.Parallel()
	if got, _, err := read(t, "Survey,2024\nname,friend\nada,bo\n", Options{Header: "yes"}); err != nil || got != "ada>bo" {
		t.Errorf("got %q, %v", got, err)
	}
	const want = `edges.txt:2: "Od" and "Komu" appear on no other line, so this may be the header and line 1 a title`
	if got, _, err := read(t, "Survey,2024\nOd,Komu\nada,bo\n", Options{Header: "yes"}); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestADoubtIsSettledPastTheSample(t *testing.T) {
	t.Parallel()
	if _, counts, err := read(t, "0,1\n"+chain("%d,%d\n", 2*sampleRows)+"5,1\n", Options{}); err != nil || counts.Edges != 2*sampleRows+2 {
		t.Errorf("got %+v, %v", counts, err)
	}
}

const pattern = "%%MatrixMarket matrix coordinate pattern general\n"

var malformed = []struct{ text, want string }{
	{"", ": no edges found"},
	{"# nothing\nfrom,to\n", ": no edges found"},
	{"18\t\n22\t\n", ":1: expected two nodes separated by a tab or spaces"},
	{"ada\nbo\n", ":1: expected two nodes"},
	{"1 2\n3\n", `:2: expected two nodes separated by a tab or spaces, found "3"`},
	{"1,2\r\n\r\n3;4\r\n", `:3: expected two nodes separated by a comma, found "3;4"`},
	{"Ada L\tBo\nBo\tCy\nAda L", `:3: expected two nodes separated by a tab, found "Ada L"`},
	{"id,source,target\n0,1,2\n1,2", ":3: expected nodes in columns 2 and 3"},
	{"1 2 9\n3 4", ":2: the line has 2 columns and earlier ones have 3: the file is cut off"},
	{"a,b,weight\n1,2,9\n3,4", ":3: the last line has 2 columns and the others have at least 3: the file is cut off"},
	{"1 2 {}\n3 4 {'wei", ":2: a brace is not closed"},
	{"1,2\n3,", ":2: a node is missing"},
	{"18,,22\n", ":1: a node is missing"},
	{"1\t\t5\n", ":1: a node is missing"},
	{"1\t2\t5\n\t2\t5\n", ":2: a node is missing"},
	{"1,2\n1,\"2\n3,4\n", ":2: a quote is not closed"},
	{"1,2\n1,\"2\"3\n", ":2: text follows a closing quote"},
	{"from,to\nada,\"b\no\"\n", `:2: "b\no" holds a line break`},
	{"ada bo\nbo \x1b[2J\n", `:2: "\x1b[2J" holds a line break or another control character`},
	{"ada bo\nbo Zo\xeb\n", `:2: "Zo\xeb" is damaged or is not UTF-8; name the file's encoding, as in --encoding`},
	{"#N/A,2\n3,4\n", `:1: "#N/A" is no node`},
	{"ada\tbo\n#DIV/0!\tbo\n", `:2: "#DIV/0!" is no node`},
	{"1 2\n1 " + strings.Repeat("9", 1001) + "\n", `:2: the node "9999999999999999999999999999999999999999"... is longer than 1000 bytes`},
	{"time,user1,user2\n5,NaN,2\n6,2,3\n7,3,4\n", `:2: "NaN" is not a node number`},
	{"1: 2\n2: 3\n", `:1: "1:" is not a node number`},
	{"1 -> 2\n", `:1: "->" is not a node number`},
	{pattern + "9 9 3\n5 1\n6 1\n", ":4: the file is cut off: it ends after 2 of the 3 entries that line 2 declares"},
	{pattern + "9 9 3\n", ":2: the file is cut off: it ends after 0 of the 3"},
	{"9 9 3\n5 1\n", ":2: the file is cut off"},
	{pattern + "9 9 1\n5 1\n6 1\n", ":4: the file has more entries than the 1 that line 2 declares"},
	{pattern + "9 9 1\n10 1\n", `:3: node "10" is outside 1 to 9`},
	{pattern + "9 9 1\n1 0\n", `:3: node "0" is outside 1 to 9`},
	{pattern + "9 4 1\n5 1\n", ":2: the matrix has 9 rows and 4 columns"},
	{pattern + "5 1\n", ":2: expected Matrix Market's size line"},
	{"%%MatrixMarket matrix array real general\n2 2\n1\n", `:1: only Matrix Market's "matrix coordinate" format`},
	{"\x01" + pattern + "9 9 1\n5 1\n", ":1: the Matrix Market banner holds control characters"},
	{"%%Matrix\x1bMarket matrix coordinate\n9 9 1\n5 1\n", ":1: the Matrix Market banner holds control characters"},
	{"%%MatrixMarket matrix\x08 coordinate\n9 9 1\n5 1\n", ":1: the Matrix Market banner holds control characters"},
	{"ada,Zoë\nada,Zo\xc3", ":2: the file is cut off in the middle of a character"},
	{"ada,bo\nada,\xf0\x9f\x99", ":2: the file is cut off in the middle of a character"},
	{"\xff\xfe1\x00\t\x002\x00\n\x002\x00\t\x003\x003", ":2: the file is cut off in the middle of a character"},
	{"\xff\xfea\x00\t\x00\x3d\xd8", ":1: the file is cut off in the middle of a character"},
	{"*Vertices 2\n1 2\n", ":1: this is Pajek"},
	{"<?xml version=\"1.0\"?>\n", ":1: this is XML"},
	{"[[1,2]]\n", ":1: this is JSON"},
	{"(1, 2)\n(2, 3)\n", ":1: this is a list of Python tuples"},
	{"nodedef>name VARCHAR,label VARCHAR\n", ":1: this is GDF"},
	{"digraph G {\n", ":1: this is DOT"},
}

func TestMalformedFilesAreRefusedAtTheirLine(t *testing.T) {
	t.Parallel()
	for _, c := range malformed {
		if got, _, err := read(t, c.text, Options{}); err == nil || !strings.HasPrefix(err.Error(), "edges.txt"+c.want) {
			t.Errorf("%.80q: got %q, %v; want the error %q", c.text, got, err, c.want)
		}
	}
}
