// The caller's tokens for scripts.

import { del, post } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { dateTime } from '../core/format.js';
import { at, root } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { copyable } from '../learn/copy.js';
import { button } from '../ui/button.js';
import { dialog } from '../ui/dialog.js';
import { field, select } from '../ui/field.js';
import { empty, notice } from '../ui/states.js';
import { table, time } from '../ui/table.js';
import { toast } from '../ui/toast.js';
import { entryURL, nameInput, readList } from './controls.js';

const help = 'A token lets a script act as you, with all your permissions and without your password.';

/** @param {import('../shell/context.js').Context} context */
export default async function tokensScreen(context) {
  const tokens = await readList('@tokens', context.signal);
  context.request = { method: 'GET', url: at(root, '@tokens') };
  fill(context.actions, button('New token', create, { icon: 'plus', kind: 'primary' }));
  if (!tokens.length) return empty('key', 'No tokens yet', help, button('Make a token', create));
  return h('div.stack.register', table('Tokens', [
    { title: 'Name', cell: ({ name }) => h('strong', name) },
    { title: 'Made', cell: ({ created }) => time(created) },
    { title: 'Expires', cell: ({ expires }) => (!expires ? 'Never' : Date.parse(expires) < Date.now() ? h('span.badge.warning', 'Expired') : dateTime(expires)) },
    { title: 'Actions', kind: 'actions', cell: ({ name }) => button(`Revoke ${name}`, () => revoke(name), { icon: 'trash', iconOnly: true, kind: 'quiet small' }) },
  ], tokens), h('p.help', help));
}

async function create() {
  const name = nameInput({ placeholder: 'nightly-backup' });
  const expires = select([['7d', 'In a week'], ['30d', 'In 30 days'], ['90d', 'In 90 days'], ['365d', 'In a year'], ['', 'Never']], { value: '30d' });
  const made = await dialog({
    title: 'New token',
    body: [field('Name', name, 'What it is for.'), field('Expires', expires)],
    action: 'Make token',
    submit: () => post(at(root, '@tokens'), { name: name.value.trim(), expires: expires.value || undefined }),
  });
  if (!made) return;
  await dialog({
    title: 'Your new token',
    body: [
      notice('warning', 'Copy it now. It is not shown again.'),
      copyable('the token', made.body.token),
      h('p.help', 'Send it as ', h('code', 'Authorization: Bearer …'), ', or put it in ', h('code', 'OBJSERVER_TOKEN'), '.'),
    ],
    cancel: 'Done',
  });
  await refresh();
}

/** @param {string} name */
async function revoke(name) {
  const body = h('p', 'Scripts that use it stop working at once.');
  if (!(await dialog({ title: `Revoke ${name}?`, body, action: 'Revoke', danger: true, submit: () => del(entryURL('@tokens', name)) }))) return;
  await refresh();
  toast('Revoked');
}
