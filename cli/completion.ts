// Scripts with which a shell completes commands and flags. They hold only names from our own tables.
import { flagsOf, type Command } from '../lib/jobs/commands/command.js';
import { choiceOf } from '../lib/options.js';

function bash(commands: readonly Command[]): string {
  const flags = (command: Command): string => [...flagsOf(command).keys(), 'help'].map((name) => `--${name}`).join(' ');
  return [
    '_sphmap() {',
    '  local word=${COMP_WORDS[COMP_CWORD]} names=',
    '  if ((COMP_CWORD == 1)); then',
    `    names='${commands.map(({ name }) => name).join(' ')} --help --version'`,
    '  elif [[ $word == -* ]]; then',
    '    case ${COMP_WORDS[1]} in',
    ...commands.map((command) => `      ${command.name}) names='${flags(command)}' ;;`),
    '    esac',
    '  fi',
    '  COMPREPLY=($(compgen -W "$names" -- "$word"))',
    '}',
    'complete -o default -F _sphmap sphmap',
  ].join('\n');
}

function fish(commands: readonly Command[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lines = commands.flatMap((command) => [
    `complete -c sphmap -n __fish_use_subcommand -f -a ${command.name} -d ${quoted(command.describe)}`,
    ...[...flagsOf(command)].map(([name, { takes, describe }]) => {
      const value = takes === 'nothing' ? '' : ' -r';
      return `complete -c sphmap -n '__fish_seen_subcommand_from ${command.name}' -l ${name}${value} -d ${quoted(describe)}`;
    }),
  ]);
  return lines.join('\n');
}

const SHELLS = {
  bash,
  zsh: (commands: readonly Command[]) => `autoload -U +X bashcompinit && bashcompinit\n${bash(commands)}`,
  fish,
};

export function completionOf(commands: () => readonly Command[]): Command {
  return {
    name: 'completion',
    files: 'bash|zsh|fish',
    describe: 'Print a script that makes the shell complete commands and flags',
    examples: [
      ['source <(sphmap completion bash)', 'In ~/.bashrc; likewise with zsh in ~/.zshrc, after compinit'],
      ['sphmap completion fish > ~/.config/fish/completions/sphmap.fish', 'Once'],
    ],
    flags: {},
    async run(job) {
      const shell = choiceOf(job.inputs[0], Object.keys(SHELLS) as (keyof typeof SHELLS)[], 'The shell');
      job.print(SHELLS[shell](commands()));
    },
  };
}
