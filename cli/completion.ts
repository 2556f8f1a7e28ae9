// Scripts with which a shell completes commands, flags and values. They hold only names from our own tables.
import { flagsOf, type Command } from '../lib/commands/command.js';
import type { Option } from '../lib/core/options/table.js';
import { parseChoice } from '../lib/core/options/values.js';

interface CompletedFlag extends Omit<Option, 'parse'> {
  readonly name: string;
}

interface CompletedCommand {
  readonly name: string;
  readonly describe: string;
  readonly flags: readonly CompletedFlag[];
  /** What it takes in place of files. */
  readonly operands?: readonly string[];
}

const NAMING_FIELDS = ['quantity', 'x', 'y', 'color-by', 'columns', 'midplane', 'fraction-of'];

async function listCompletions(commands: readonly Command[]): Promise<CompletedCommand[]> {
  // The emission models enter their fields as they load.
  await import('../lib/emission/models.js');
  const { REGISTRY } = await import('../lib/fields/registry.js');
  // Names such as [Fe/H] would need quotes.
  const fields = [...REGISTRY.keys()].filter((name) => /^\w+$/.test(name));
  const completeFlag = ([name, flag]: [string, Option]): CompletedFlag[] => {
    const choices = NAMING_FIELDS.includes(name) ? fields : flag.choices;
    const negated = flag.describe.includes(`--no-${name}`) ? [{ ...flag, name: `no-${name}` }] : [];
    return [{ ...flag, name, choices }, ...negated];
  };
  const help: CompletedFlag = { name: 'help', form: 'switch', describe: 'List the flags, with examples' };
  return commands.map((command) => ({
    name: command.name,
    describe: command.describe,
    flags: [...[...flagsOf(command)].flatMap(completeFlag), help],
    operands: command.name === 'completion' ? Object.keys(SHELLS) : undefined,
  }));
}

/** Each list of choices, with the commands and flags that have it. */
function byChoices(completions: readonly CompletedCommand[]): Map<string, [command: string, flag: CompletedFlag][]> {
  const groups = new Map<string, [string, CompletedFlag][]>();
  for (const { name, flags } of completions) {
    for (const flag of flags) {
      const words = flag.choices?.join(' ');
      if (words) groups.set(words, [...(groups.get(words) ?? []), [name, flag]]);
    }
  }
  return groups;
}

function bash(completions: readonly CompletedCommand[]): string {
  const patterns = ([command, { name, alias }]: [string, CompletedFlag]): string[] => {
    return [`${command}--${name}`, ...(alias ? [`${command}-${alias}`] : [])];
  };
  return [
    '_sphmap() {',
    '  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} names= head= flag=',
    // Bash splits --flag=value into three words, and zsh does not.
    '  if [[ $word == = ]]; then word=',
    '  elif [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD-2]}',
    '  elif [[ $word == --*=* ]]; then before=${word%%=*} flag=${word%%=*}= word=${word#*=}',
    '  fi',
    '  if ((COMP_CWORD == 1)); then',
    `    names='${completions.map(({ name }) => name).join(' ')} --help --version'`,
    '  elif [[ $word == -* ]]; then',
    '    case ${COMP_WORDS[1]} in',
    ...completions.map(
      ({ name, flags }) => `      ${name}) names='${flags.map((flag) => `--${flag.name}`).join(' ')}' ;;`,
    ),
    '    esac',
    '  else',
    '    case ${COMP_WORDS[1]}$before in',
    ...[...byChoices(completions)].map(
      ([words, all]) => `      ${all.flatMap(patterns).join('|')}) names='${words}' ;;`,
    ),
    ...completions.flatMap(({ name, operands }) =>
      operands ? `      ${name}${name}) names='${operands.join(' ')}' ;;` : [],
    ),
    '    esac',
    '    head=${word%"${word##*,}"}',
    '  fi',
    '  local name',
    '  COMPREPLY=()',
    '  for name in $(echo $names); do [[ $head$name == "$word"* ]] && COMPREPLY+=("$flag$head$name"); done',
    '  return 0',
    '}',
    'complete -o default -F _sphmap sphmap',
  ].join('\n');
}

function fish(completions: readonly CompletedCommand[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lists = [...byChoices(completions).keys()];
  const valueOf = ({ form, choices }: CompletedFlag): string => {
    if (!choices) return form === 'switch' ? '' : form === 'number' ? ' -x' : ' -r';
    return ` ${form === 'field-or-path' ? '-r' : '-x'} -a '(__sphmap_offer ${lists.indexOf(choices.join(' ')) + 1})'`;
  };
  const lines = completions.flatMap(({ name, describe, flags, operands }) => {
    const after = `complete -c sphmap -n '__sphmap_is ${name}'`;
    return [
      `complete -c sphmap -n __fish_use_subcommand -f -a ${name} -d ${quoted(describe)}`,
      ...(operands ? [`${after} -f -a '${operands.join(' ')}'`] : []),
      ...flags.map((flag) => {
        return `${after} -l ${flag.name}${flag.alias ? ` -s ${flag.alias}` : ''}${valueOf(flag)} -d ${quoted(flag.describe)}`;
      }),
    ];
  });
  return [
    'function __sphmap_is',
    '  set -l words (commandline -opc)',
    '  test "$words[2]" = $argv[1]',
    'end',
    'function __sphmap_offer',
    `  set -l lists ${lists.map(quoted).join(' ')}`,
    "  set -l head (commandline -ct | string replace -r '^-[^=]*=' '' | string replace -r '[^,]*$' '')",
    "  printf '%s\\n' \"$head\"(string split ' ' $lists[$argv[1]])",
    'end',
    ...lines,
  ].join('\n');
}

const SHELLS = {
  bash,
  zsh: (completions: readonly CompletedCommand[]) =>
    `autoload -U +X bashcompinit && bashcompinit\n${bash(completions)}`,
  fish,
};

export function completionCommand(commands: () => readonly Command[]): Command {
  return {
    name: 'completion',
    files: 'bash|zsh|fish',
    describe: 'Print a script that makes the shell complete commands, flags and their values',
    examples: [
      ['source <(sphmap completion bash)', 'In ~/.bashrc; likewise with zsh in ~/.zshrc, after compinit'],
      ['sphmap completion fish > ~/.config/fish/completions/sphmap.fish', 'Once'],
    ],
    flags: {},
    async run(job) {
      const shell = parseChoice(job.inputs[0], Object.keys(SHELLS) as (keyof typeof SHELLS)[], 'The shell');
      job.print(SHELLS[shell](await listCompletions(commands())));
    },
  };
}
