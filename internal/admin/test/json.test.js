import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clone, equal, fieldsOf, parse, pretty, stringify } from '../static/core/json.js';

test('JSON goes back as it came', () => {
  for (const text of [
    '{"b":1,"2":{"z":0,"1":1},"a":null,"1":[]}',
    '[9223372036854775807,-9007199254740993,1.0,1e-07,-0,0.1,1e+21]',
    '{"__proto__":{"a":1},"constructor":"x","":"","a.b":{"$ref":true}}',
    '"\\"\\\\\\n</script>é😀"',
  ]) {
    assert.equal(stringify(parse(text)), text);
    assert.equal(stringify(clone(parse(pretty(parse(text))))), text);
  }
});

test('a change keeps the order of the other keys', () => {
  const doc = fieldsOf(parse('{"_id":"x","b":1,"2":2,"a":3}'));
  doc.b = 4;
  doc.c = 5;
  delete doc.a;
  assert.equal(stringify(doc), '{"b":4,"2":2,"c":5}');
});

test('values differ by a last digit, and from what is absent', () => {
  assert.equal(equal(parse('9007199254740993'), parse('9007199254740992')), false);
  assert.equal(equal(null, undefined), false);
  assert.equal(equal(parse('[1.0]'), parse(' [ 1.0 ] ')), true);
});

test('what is not JSON is refused with its line', () => {
  for (const text of ['', '{', '[1,]', '{"a":1,}', '{a:1}', '{"a" 1}', '01', '1 2', '"a', '"\\x"', '"\n"', 'nul', '-', '[,1]', "'a'", '1.']) {
    assert.throws(() => parse(text), /^SyntaxError: Line \d+: expected/, text);
  }
  assert.throws(() => parse('{\n"a": 1\n"b": 2}'), { message: 'Line 3: expected a comma or }.' });
});
