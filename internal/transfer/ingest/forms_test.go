package ingest_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"objserver/internal/apitest"
)

const (
	cleanCSV = "name,zip,pay,visits,born,lastSeen,active,state,lon,lat\n" +
		"Zoë Müller,00750,1234.5,12000,1984-01-31,2024-01-31T21:30:00Z,true,open,8.54,47.376\n" +
		"\"Doe, \"\"J\"\"\nline two\",,-0.25,3,1990-04-03,2024-07-04T00:00:00Z,false,closed,-0.12,51.5\n"
	cleanObjects = `[
		{"name": "Zoë Müller", "zip": "00750", "pay": 1234.5, "visits": 12000, "born": "1984-01-31", "lastSeen": "2024-01-31T21:30:00.000Z",
		 "active": true, "state": "open", "home": {"type": "Point", "coordinates": [8.54, 47.376]}},
		{"name": "Doe, \"J\"\nline two", "pay": -0.25, "visits": 3, "born": "1990-04-03", "lastSeen": "2024-07-04T00:00:00.000Z",
		 "active": false, "state": "closed", "home": {"type": "Point", "coordinates": [-0.12, 51.5]}}]`
)

func encoded(charset encoding.Encoding, text string) string {
	data, _ := charset.NewEncoder().String(text)
	return data
}

func changed(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func savedFormsGiveTheCleanObjects(t *testing.T, s *apitest.Server) {
	separated := func(separator string) string { return changed(cleanCSV, "Doe,", "Doe,", ",", separator) }
	german := changed(separated(";"), "1234.5", "1.234,5", "12000", "12.000", ".", ",", "1984-01-31", "31.01.1984", "1990-04-03", "3.4.1990",
		"2024-01-31T21:30:00Z", "31.01.2024 21:30", "2024-07-04T00:00:00Z", "04.07.2024", "true", "WAHR", "false", "FALSCH", "\n", "\r\n")
	header, rows, _ := strings.Cut(cleanCSV, "\n")
	for name, file := range map[string]string{
		"clean":               cleanCSV,
		"byte-order mark":     "\uFEFF" + cleanCSV,
		"Unicode text":        encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), separated("\t")),
		"UTF-16, no mark":     encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanCSV),
		"German Excel":        encoded(charmap.Windows1252, german),
		"CR":                  changed(cleanCSV, "\n", "\r"),
		"no last line end":    strings.TrimSpace(cleanCSV),
		"pipes":               separated("|"),
		"padding":             separated(", "),
		"sep line":            "sep=;\n" + separated(";"),
		"title":               "Staff\n" + cleanCSV,
		"title with a comma":  "Staff, March\n\n" + german,
		"padded title":        "Staff,,,,,,,,,\nAs of,2024-03-01,,,,,,,,\n,,,,,,,,,\n" + cleanCSV,
		"comments":            "# Exported: today, by hand\n# Source: HR, Bern\n" + separated(";"),
		"groups above":        "Who,,Money,,When,,Flags,,Where,\n" + cleanCSV,
		"empty rows":          "\n" + header + "\n\n  \n" + rows + ",,,,,,,,,\n\n",
		"header again":        changed(cleanCSV, "47.376\n", "47.376\n"+header+"\n"),
		"totals":              cleanCSV + "Total,,1234.25,12003,,,,,,\n",
		"trailing separators": changed(cleanCSV, "lat\n", "lat,\n", "376\n", "376,\n"),
		"header spelling":     " NAME ,Zip,PAY ,Visits,Born,Last Seen,ACTIVE,State,Longitude,Latitude\n" + rows,
		"code fence":          "```csv\n" + cleanCSV + "```\n",
		"American": changed(cleanCSV, "1234.5", `"1,234.50"`, "12000", `"12,000"`, "-0.25", "(0.25)", "1984-01-31", "1/31/84", "1990-04-03", "4/3/90",
			"2024-01-31T21:30:00Z", "1/31/2024 9:30 PM", "2024-07-04T00:00:00Z", "7/4/2024 12:00 AM", "true", "Yes", "false", "N", "open", "Open"),
		"in words": changed(cleanCSV, "1234.5", "1'234.5", "12000", "1.2e4", "-0.25", "−.25", "1984-01-31", "31 Jan 1984", "1990-04-03", `"April 3rd, 1990"`,
			"2024-01-31T21:30:00Z", "2024-02-01 03:00:00+0530", "2024-07-04T00:00:00Z", "2024/07/03 20:00 -04:00", "true", "1", "false", "0"),
	} {
		t.Run(name, func(t *testing.T) { wantObjects(t, s.For(t), "type=Person", file, cleanObjects) })
	}
	s.Post("/@import?dry_run=true&type=Person", encoded(charmap.Windows1252, "Staff\n"+german)).Is(200).Equals("detected",
		`{"encoding": "windows-1252", "format": "csv", "separator": ";", "header": "2", "decimal": "comma", "dates": "dmy"}`)
	form := "--b\r\nContent-Disposition: form-data; name=file; filename=a.csv\r\n\r\n" + cleanCSV + "\r\n--b--\r\n"
	for media, file := range map[string]string{
		"text/csv": cleanCSV, "application/vnd.ms-excel": cleanCSV, "multipart/form-data; boundary=b": form,
		"text/csv; charset=macintosh": encoded(charmap.Macintosh, cleanCSV),
	} {
		wantObjects(t, s.With("Content-Type", media), "type=Person", file, cleanObjects)
	}
}

func jsonFormsGiveTheSameObjects(t *testing.T, s *apitest.Server) {
	const a, b = `{"n": 9007199254740993, "s": "é", "x": null}`, `{"list": [], "a.b": {"$c": 1.0}}`
	for _, file := range []string{
		"[" + a + "," + b + "]", a + "\n" + b, "\uFEFF" + a + "\r\n\r\n" + b + "\r\n", changed(a+b, ",", ",\n"),
		`{"items": [` + a + "," + b + `], "next": null}`, encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), " ["+a+","+b+"]"),
	} {
		wantObjects(t, s.Client, "", file, "["+a+","+b+"]")
	}
	wantObjects(t, s.Client, "", `{"items": [{}], "order": 1}`, `[{"items": [{}], "order": 1}]`)
	wantObjects(t, s.Client, "format=jsonl", `{"items": [{}]}`, `[{"items": [{}]}]`)
	wantObjects(t, s.With("Content-Type", "application/x-ndjson"), "", "", `[]`)
}

func cellsAreReadByTheirType(t *testing.T, s *apitest.Server) {
	wantObjects(t, s.Client, "type=Person", "name,zip,visits,tags,Size.Code,size.h,home.lon,home.lat\n"+`true,1e5,12.0,"[1,""a""]",007,7,1,2`,
		`[{"name": "true", "zip": "1e5", "visits": 12, "tags": [1, "a"], "size": {"code": "007", "h": 7}, "home": {"type": "Point", "coordinates": [1, 2]}}]`)
	wantObjects(t, s.Client, "type=Person", "name,zip\n'=1+1,'tis\n''@a,\" b \"\n5\" nail,-5", `[{"name": "=1+1", "zip": "'tis"}, {"name": "'@a", "zip": " b "}, {"name": "5\" nail", "zip": "-5"}]`)
	wantObjects(t, s.Client, "type=Person&timezone=Europe/Zurich", "name,lastSeen\na,2024-07-01 12:00\nb,2024-01-01 12:00Z",
		`[{"name": "a", "lastSeen": "2024-07-01T10:00:00.000Z"}, {"name": "b", "lastSeen": "2024-01-01T12:00:00.000Z"}]`)
	// The column that names an object is no field of a type that has no room for it.
	wantObjects(t, s.Client, "type=Trip&name=id&field=to", "id,lon,lat\nt,1,2", `[{"to": {"type": "Point", "coordinates": [1, 2]}}]`)
	s.Put("/team", `{"_type": "Team"}`).Is(201)
	s.Post("/team/@import?name=ZIP", "name,zip\nAnn,0123").Is(200).Equals("", `{"created": 1, "updated": 0}`).HasHeader("Location", "/team/0123")
	s.Get("/team/0123").Has(`{"_type": "Person"}`).Fields(`{"name": "Ann", "zip": "0123"}`)
}

func columnsWithoutATypeLoseNothing(t *testing.T, s *apitest.Server) {
	for cells, want := range map[string]string{
		"1|-2.50": `1, -2.5`, "9007199254740993|0": `9007199254740993, 0`, `"1,234.5"|7`: `1234.5, 7`, "1.234|2": `1.234, 2`, "TRUE|false": `true, false`,
		`[1]|{}`:     `[1], {}`,
		"00750|8001": `"00750", "8001"`, "+41791234567|1": `"+41791234567", "1"`, "12E3|1": `"12E3", "1"`, "1.1|1.10": `"1.1", "1.10"`,
		"99999999999999999999|1": `"99999999999999999999", "1"`, "192.168.100.200|1": `"192.168.100.200", "1"`, "791 234 567|1": `"791 234 567", "1"`,
		"1|n/a": `"1", "n/a"`, "yes|no": `"yes", "no"`, "03/04/2024|1": `"03/04/2024", "1"`, "[1]|note": `"[1]", "note"`,
	} {
		first, second, _ := strings.Cut(want, ", ")
		wantObjects(t, s.Client, "", "k,v\na,"+changed(cells, "|", "\nb,"), `[{"k": "a", "v": `+first+`}, {"k": "b", "v": `+second+`}]`)
	}
	wantObjects(t, s.Client, "", "ip;n\n192.168.100.200;1.234.567.890", `[{"ip": "192.168.100.200", "n": 1234567890}]`)
	wantObjects(t, s.Client, "", "k,v\nShell,0\nBP,0\nTotal,0", `[{"k": "Shell", "v": 0}, {"k": "BP", "v": 0}, {"k": "Total", "v": 0}]`)
	wantObjects(t, s.Client, "", "k,v\n\na,1\n\nb,2", `[{"k": "a", "v": 1}, {"k": "b", "v": 2}]`)
	wantObjects(t, s.Client, "text=V", "k,v\n1,2", `[{"k": 1, "v": "2"}]`)
	wantObjects(t, s.Client, "", "a.b;No.;c\\.d;2024;lon;lat\n1,5;2;3;4;8,540;47,376", `[{"a": {"b": 1.5}, "No.": 2, "c.d": 3, "2024": 4, "location": {"type": "Point", "coordinates": [8.54, 47.376]}}]`)
	wantObjects(t, s.Client, "", "_id,_version,lon,lat,v\n1,1,1,2,\"8001\"\n2,1,,,5", `[{"lon": 1, "lat": 2, "v": "8001"}, {"v": 5}]`)
}

func ambiguityIsRefusedAndSettled(t *testing.T, s *apitest.Server) {
	for _, c := range []struct{ query, file, cause, settling, want string }{
		{"type=Person", "name,born\na,03/04/2024", "03/04/2024", "dates=mdy", `[{"name": "a", "born": "2024-03-04"}]`},
		{"type=Person", "name,born\na,03/04/2024", "row 2", "dates=dmy", `[{"name": "a", "born": "2024-04-03"}]`},
		{"type=Person", "name,born\na,13/04/2024\nb,04/13/2024\nc,03/04/2024", "both ways", "dates=", ""},
		{"type=Person", "name;pay\na;1.234", "1.234", "decimal=comma", `[{"name": "a", "pay": 1234}]`},
		{"", "name,pay\na,\"1,234\"", "1,234", "decimal=comma", `[{"name": "a", "pay": 1.234}]`},
		{"", encoded(charmap.Windows1251, "name\nМосква"), "line 2", "encoding=windows-1251", `[{"name": "Москва"}]`},
		{"", encoded(charmap.Windows1250, "name\nWałęsa"), "Windows-1252", "encoding=windows-1250", `[{"name": "Wałęsa"}]`},
		{"", encoded(charmap.Macintosh, "name\nMüller"), "Windows-1252", "encoding=macintosh", `[{"name": "Müller"}]`},
		{"", "name\nZoë\nZo\xeb", "line 3", "encoding=", ""},
		{"", "ann,3\nbob,4", "row 1", "header=1", `[{"ann": "bob", "3": 4}]`},
		{"", "who\nDoe, Jane\nRoe, Rick", "title", "header=1&separator=tab", `[{"who": "Doe, Jane"}, {"who": "Roe, Rick"}]`},
		{"", "who\nAnn\nDoe, Jane\nRoe, Rick", "title", "header=1&separator=tab", `[{"who": "Ann"}, {"who": "Doe, Jane"}, {"who": "Roe, Rick"}]`},
		{"", ",who\nr1,Ann\nr2,Bob", "but the first", "header=2", `[{"r1": "r2", "Ann": "Bob"}]`},
		{"", "Saved by,Ann\n\nitem,count\na,1\nb,2", "title above row 3", "header=3", `[{"item": "a", "count": 1}, {"item": "b", "count": 2}]`},
		{"type=Trip", "lon,lat\n1,2", "several location", "field=from", `[{"from": {"type": "Point", "coordinates": [1, 2]}}]`},
	} {
		parameter, _, _ := strings.Cut(c.settling, "=")
		s.Post("/@import?"+c.query, c.file).Fails(422, "ambiguous_file", c.cause, parameter+"=").Equals("parameter", `"`+parameter+`"`)
		if c.want != "" {
			wantObjects(t, s.Client, c.query+"&"+c.settling, c.file, c.want)
		}
	}
	// Another cell, another column or the type can settle it too.
	wantObjects(t, s.Client, "type=Person", "name,born,lastSeen\na,03/04/2024,13/04/2024", `[{"name": "a", "born": "2024-04-03", "lastSeen": "2024-04-13T00:00:00.000Z"}]`)
	wantObjects(t, s.Client, "", "a;b\n1.234;0,5", `[{"a": 1234, "b": 0.5}]`)
	wantObjects(t, s.Client, "type=Person", "name;visits\na;1.234", `[{"name": "a", "visits": 1234}]`)
	wantObjects(t, s.Client, "type=Person", "name,pay\n\"1,5\",1.234", `[{"name": "1,5", "pay": 1.234}]`)
}

func noRowIsSilentlyTakenForATitle(t *testing.T, s *apitest.Server) {
	const rows = "Ann,Bern,red,tea\nBob,Rome,blue,milk\n"
	s.Make("/titled")
	s.Unchanged(func() {
		for _, file := range []string{
			"who,city\n" + rows, "who,city,,\n" + rows, "who,,,drink\n" + rows, "who,city\nEve,Oslo\n" + rows + "Tom,Riga,pink,gin",
			"who\nAnn,Bern\nBob,Bern", "who,city\n\n" + rows + "Tom,Riga,red,gin", "who,city\nAnn,Bern,1984,tea\nBob,Rome,1990,milk",
			"who,city\nAnn,-,red,tea\nBob,Rome,blue,milk",
		} {
			s.Post("/titled/@import", file).Fails(422, "ambiguous_file", "row 1 may be a title", "name every column in row 1", "header=").Equals("parameter", `"header"`)
		}
		book := workbook(t, nil, []any{"who", "city"}, []any{"Ann", "Bern", "red", "tea"}, []any{"Bob", "Rome", "blue", "milk"})
		s.Post("/titled/@import", book).Fails(422, "ambiguous_file", "row 2 may be a title, or name only 2 of the 4 columns in row 3", "header=3")
		s.Post("/titled/@import?header=1", "who,city\n"+rows).Fails(422, "invalid_data", "column C", "no name")
	})
	wantObjects(t, s.Client, "header=2", "Staff,March\nwho,city,hat,drink\nAnn,Bern,red,tea", `[{"who": "Ann", "city": "Bern", "hat": "red", "drink": "tea"}]`)
	wantObjects(t, s.Client, "", "who\n-\n.NET\nAnn", `[{"who": "-"}, {"who": ".NET"}, {"who": "Ann"}]`)

	// What is most likely a title is left out, and the answer says so.
	for _, c := range []struct{ file, skipped, want string }{
		{"Staff\nwho,city\nAnn,Bern", `[{"row": 1, "text": "Staff"}]`, `[{"who": "Ann", "city": "Bern"}]`},
		{"Staff,March\n\nwho,city,hat\nAnn,Bern,red", `[{"row": 1, "text": "Staff, March"}]`, `[{"who": "Ann", "city": "Bern", "hat": "red"}]`},
		{"Staff\nWho,,What,\nwho,city,hat,born\nAnn,Bern,red,1984", `[{"row": 1, "text": "Staff"}, {"row": 2, "text": "Who, What"}]`,
			`[{"who": "Ann", "city": "Bern", "hat": "red", "born": 1984}]`},
		{"# From HR, Bern\na,b,c,d\nw,x,y,z", `[{"row": 1, "text": "# From HR, Bern"}]`, `[{"a": "w", "b": "x", "c": "y", "d": "z"}]`},
		{workbook(t, nil, []any{"Staff"}, []any{"who", "city"}, []any{"Ann", "Bern"}), `[{"row": 2, "text": "Staff"}]`, `[{"who": "Ann", "city": "Bern"}]`},
	} {
		wantObjects(t, s.Client, "", c.file, c.want)
		s.Post("/titled/@import", c.file).Is(200).Equals("", `{"created": 1, "updated": 0, "skipped": `+c.skipped+`}`)
	}
	for _, query := range []string{"header=2", "type=Person"} {
		s.Post("/titled/@import?"+query, "Staff\nname,zip\nAnn,x").Is(200).Equals("", `{"created": 1, "updated": 0}`)
	}
}

func unreadableFilesAreRefused(_ *testing.T, s *apitest.Server) {
	for file, cause := range map[string]string{
		"": "empty", "a,b\nx,\"y\nz,w": "row 2, column B", "a,b\n\"x\"y,z": "closing quote", "a,b,a\n1,2,3": "columns A and C", "PK\x03\x04cut": "damaged",
		"\xff\xfea\x00\x00\xd8": "utf-16le",
	} {
		s.Post("/@import", file).Fails(400, "invalid_file", cause)
	}
	for file, cause := range map[string]string{
		"{}\n{\"a\": }": "line 2, column 7", "[{},\n{}": "line 2", "[{} {}]": "column 5", "{}\n{\"a\": 1": "cut short", "[{}] x": "column 6", "{}]": "column 3",
		"// staff\n{}": "line 1", "[\n  // staff\n  {}]": "line 2",
		"{}\n{\"a\": 1, \"a\": 2}": "row 2",
	} {
		s.Post("/@import", file).Fails(400, "invalid_json", cause)
	}
	for file, cause := range map[string]string{"\xd0\xcf\x11\xe0": ".xls", "\x1f\x8b\x08": "gzip", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR": "not text", "<html>": "HTML", "name,city\nAnn\x00,Bern": "line 2"} {
		s.Post("/@import", file).Fails(415, "unsupported_media_type", cause)
	}
	s.With("Content-Type", "application/pdf").Post("/@import", "a\nb").Fails(415, "unsupported_media_type", "application/pdf")
	s.With("Content-Type", "application/json").Post("/@import", "a\nb").Fails(400, "invalid_json", "line 1")
	for _, query := range []string{"mode=replace", "type=Nobody", "name=missing", "dates=ydm", "timezone=Mars", "separator=ab", "header=0", "encoding=x"} {
		parameter, _, _ := strings.Cut(query, "=")
		s.Post("/@import?"+query, "a\nb").Fails(400, "invalid_parameter", parameter+":")
	}
	s.Post("/@import?mode=upsert", "a\nb").Fails(400, "invalid_parameter", "name:")
}

func featuresBecomeObjects(t *testing.T, s *apitest.Server) {
	const point, line = `{"type": "Point", "coordinates": [1, 2]}`, `{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}`
	feature := func(geometry string) string {
		return `{"type": "Feature", "geometry": ` + geometry + `, "properties": {"name": "a"}}`
	}
	wantObjects(t, s.Client, "", `{"type": "FeatureCollection", "features": [`+feature(point)+","+feature(line)+","+feature("null")+`]}`,
		`[{"name": "a", "location": `+point+`}, {"name": "a", "geometry": `+line+`}, {"name": "a"}]`)
	wantObjects(t, s.Client, "type=Person", feature(point)+"\n"+feature(changed(point, "2]", "2, 540]")),
		`[{"name": "a", "home": `+point+`}, {"name": "a", "home": `+point+`, "altitude": 540}]`)
	s.Post("/@import?name=id&dry_run=true", `{"type": "Feature", "id": 7, "geometry": null, "properties": null}`).Has(`{"preview": [{"_name": "7", "id": 7}]}`)
	wantFaults(t, s.Post("/@import?type=Person", feature(changed(point, "2]", "200]"))).Is(422), "1 home")
	s.Post("/@import", `{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:2056"}}, "features": []}`).Fails(400, "invalid_file", "2056")
}

func mongoexportGoesIn(t *testing.T, s *apitest.Server) {
	const id = "65a1b2c3d4e5f60718293a4b"
	const dump = `{"_id":{"$oid":"` + id + `"},"__v":0,"name":"a","boss":{"$oid":"` + id + `"},"visits":{"$numberLong":"9007199254740993"},` +
		`"born":{"$date":{"$numberLong":"-86400000"}},"lastSeen":{"$date":"2024-01-31T10:30:00.5+0100"},"tags":[{"$numberDouble":"1.5"},{"$date":0}]}`
	s.Make("/dump")
	s.Post("/dump/@import?type=Person", dump).Is(200)
	s.Get("/dump/" + id).Fields(`{"name": "a", "boss": "` + id + `", "visits": 9007199254740993, "born": "1969-12-31",
		"lastSeen": "2024-01-31T09:30:00.500Z", "tags": [1.5, "1970-01-01T00:00:00.000Z"]}`)
	s.Post("/dump/@import?mode=upsert", "["+dump+"]").Equals("", `{"created": 0, "updated": 1}`).HasHeader("Transaction-Id", "")
	wantFaults(t, s.Post("/dump/@import", `{"a": {"b": {"$numberDouble": "NaN"}}, "c": {"$oid": "x"}}`).Is(422), "1 a.b", "1 c")
	wantObjects(t, s.Client, "", `{"_version": 1, "a": {"$oid": "x"}}`, `[{"a": {"$oid": "x"}}]`)
}
