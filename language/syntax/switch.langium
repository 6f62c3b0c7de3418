// The grammar knows no role, kind, property or unit: those are words that evaluation looks up in the catalogue.
// Much that a finished statement needs is optional here, so that a half-typed one parses and gets a precise message.
grammar Switch

entry File: {infer File} statements+=Statement? ((';' | LINE_BREAK) statements+=Statement?)*;

Body: {infer Body} '{' statements+=Statement? ((';' | LINE_BREAK) statements+=Statement?)* '}';

Statement: Import | Constant | Loop | Allow | Experiment | Setting | Sweep | Expect | Property | Declaration;

Import: 'import' file=TEXT;

Constant: 'let' name=NAME '=' value=Expression<true>;

Loop: 'for' name=NAME 'in' values=Expression<false> body=Body;

Allow: 'allow' rule=Word reason=TEXT?;

Experiment: 'experiment' target=Segment 'on' subject=Mention<false> body=Body?;

Setting: 'set' path=Path ('=' value=Expression<true>)?;

Sweep: 'sweep' path=Path ('in' value=Expression<true>)?;

Expect:
    'expect' path=Path
    (comparison=('<=' | '>=' | '<' | '>' | '==') value=Expression<false> ('within' tolerance=Expression<false>)?)?;

Property: key=Word '=' value=Expression<true>?;

Declaration: role=Word (target=Segment (':' kind=Word)? body=Body?)?;

Word: text=NAME;

Path: segments+=Segment ('.' segments+=Segment)*;

Segment: text=NAME ('[' indexes+=Expression<false> ']')*;

// Without `Bodies`, a brace ends the expression: in `for i in 0..N { … }` it opens the loop.
Expression<Bodies>:
    Sum<Bodies> ({infer Range.first=current} '..' last=Sum<false> ('step' step=Sum<false>)?)?;

Sum<Bodies> infers Expression:
    Product<Bodies> ({infer Operation.left=current} operator=('+' | '-') right=Product<false>)*;

Product<Bodies> infers Expression:
    Signed<Bodies> ({infer Operation.left=current} operator=('*' | '/') right=Signed<false>)*;

Signed<Bodies> infers Expression:
    {infer Negation} '-' operand=Signed<false> | Power<Bodies>;

Power<Bodies> infers Expression:
    Primary<Bodies> ({infer Operation.left=current} operator='^' right=Signed<false>)?;

Primary<Bodies> infers Expression:
    {infer NumberLiteral} text=NUMBER
    | {infer TextLiteral} text=TEXT
    | {infer FlagLiteral} text=('true' | 'false')
    | {infer Parenthesized} '(' inner=Expression<true> ')'
    | {infer List} '[' (items+=Expression<true> (',' items+=Expression<true>?)*)? ']'
    | {infer Call} callee=Word '(' (arguments+=Expression<false> (',' arguments+=Expression<false>)*)? ')'
    | Mention<Bodies>
    | <Bodies> {infer PartLiteral} body=Body;

Mention<Bodies>: path=Path (<Bodies> body=Body)?;

// A number and its unit are one token. Any word counts as a unit here, so that a misspelt one can be named.
terminal NUMBER: /\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?(?:[ \t\u00a0\u2009\u202f]*(?:%|(?!(?:step|within)\b)(?:[kKMGT]?(?:bit|b|B)\/s\b|[a-zA-Z\u00b5\u03bc]\w*)))?/;
terminal NAME: /[_a-zA-Z\u00b5\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ud7ff][\w\u00b5\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ud7ff]*/;
terminal TEXT: /"[^"\r\n]*"/;
// The lexer keeps only the line breaks that end a statement.
terminal LINE_BREAK: /\r\n|\n|\r/;

hidden terminal SPACE: /[ \t\f\u00a0\u2009\u202f\ufeff]+/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
hidden terminal LINE_COMMENT: /\/\/[^\n\r]*/;
