// The public interface as a user's compiler sees it: strict, with Node's types but not the DOM's, checking every .d.ts.
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/environment.js';

const DIST = join(ROOT, 'dist');
const ENTRY = join(DIST, 'lib', 'index.d.ts');

const program = ts.createProgram([ENTRY], {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2022.d.ts'],
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules', '@types')],
});
const checker = program.getTypeChecker();

const isOurs = (file) => resolve(file.fileName).startsWith(DIST);
const isOwn = (symbol) => symbol?.declarations?.some((node) => isOurs(node.getSourceFile()));
const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;

function* exportsOf(module, prefix = '') {
  for (const entry of checker.getExportsOfModule(module)) {
    const symbol = entry.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(entry) : entry;
    if (symbol.flags & ts.SymbolFlags.ValueModule) yield* exportsOf(symbol, `${entry.name}.`);
    else yield [prefix + entry.name, symbol];
  }
}

const EXPORTS = [...exportsOf(checker.getSymbolAtLocation(program.getSourceFile(ENTRY)))];

/** Of a class or a type, by name; those of a class itself as "static:NAME". */
function membersOf(symbol) {
  const of = (type, prefix) =>
    type
      .getProperties()
      .filter((member) => isOwn(member) && !member.declarations.some(isPrivate) && !member.name.includes('#'))
      .map((member) => [prefix + member.name.replace(/^__@(\w+)@\d+$/, '[$1]'), member]);
  return [
    ...(symbol.flags & ts.SymbolFlags.Class ? of(checker.getTypeOfSymbol(symbol), 'static:') : []),
    ...(symbol.flags & ts.SymbolFlags.Type ? of(checker.getDeclaredTypeOfSymbol(symbol), '') : []),
  ];
}

/** Each export, with the names of its members. */
export const surface = () => new Map(EXPORTS.map(([name, symbol]) => [name, membersOf(symbol).map(([key]) => key)]));

/** Exports, and the members of classes. */
const SYMBOLS = EXPORTS.flatMap(([name, symbol]) => [
  [name, symbol],
  ...(symbol.flags & ts.SymbolFlags.Class ? membersOf(symbol).map(([key, member]) => [`${name}.${key}`, member]) : []),
]);

export function undocumented() {
  return EXPORTS.flatMap(([name, symbol]) => (symbol.getDocumentationComment(checker).length > 0 ? [] : name));
}

export function compilerErrors() {
  return program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
}

/** The packages whose types a user would have to install. */
export function foreignImports() {
  const imports = program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => ts.preProcessFile(file.text).importedFiles);
  return imports.map(({ fileName }) => fileName).filter((name) => !name.startsWith('.'));
}

function signaturesOf(symbol) {
  if (!(symbol.flags & ts.SymbolFlags.Value)) return [];
  const type = checker.getTypeOfSymbol(symbol);
  const all = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  return all.filter(({ declaration }) => declaration && isOurs(declaration.getSourceFile()) && !isPrivate(declaration));
}

/** The functions, methods and constructors that take options. */
export function takersOfOptions() {
  const takes = ({ parameters }) => parameters.some(({ name }) => ['options', 'given', 'conditions'].includes(name));
  return SYMBOLS.filter(([, symbol]) => signaturesOf(symbol).some(takes)).map(([name]) => name);
}

/** The interfaces and classes that a function takes or gives, or a class holds, and that no export names. */
export function unnameable() {
  const exported = new Set(EXPORTS.map(([, symbol]) => symbol));
  const namedIn = (type) => {
    if (exported.has(type.aliasSymbol) || exported.has(type.symbol)) return [];
    if (type.isUnionOrIntersection()) return type.types.flatMap(namedIn);
    if (isOwn(type.symbol) && type.symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class)) {
      return [type.symbol.name];
    }
    return type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type).flatMap(namedIn) : [];
  };
  return SYMBOLS.flatMap(([name, symbol]) => {
    const isProperty = symbol.flags & ts.SymbolFlags.PropertyOrAccessor;
    const types = signaturesOf(symbol).flatMap((signature) => [
      signature.getReturnType(),
      ...signature.parameters.map((parameter) => checker.getTypeOfSymbol(parameter)),
    ]);
    const named = (isProperty ? [checker.getTypeOfSymbol(symbol)] : types).flatMap(namedIn);
    return [...new Set(named)].map((type) => `${type} in ${name}`);
  });
}
