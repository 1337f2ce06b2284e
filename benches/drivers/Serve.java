import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.List;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;

/** Serve GRAMMAR START ll|sll: answers the requests that src/contestants/child.rs describes. */
public final class Serve extends BaseErrorListener {
    private final Lexer lexer;
    private final Parser parser;
    private final Method start;
    private final List<PredictionMode> stages;

    private Serve(String grammar, String rule, String mode) throws ReflectiveOperationException {
        lexer = (Lexer) make(grammar + "Lexer", CharStream.class);
        lexer.removeErrorListeners();
        lexer.addErrorListener(this);
        parser = (Parser) make(grammar + "Parser", TokenStream.class);
        parser.removeErrorListeners();
        parser.setErrorHandler(new BailErrorStrategy());
        start = parser.getClass().getMethod(rule);
        stages = mode.equals("sll")
            ? List.of(PredictionMode.SLL, PredictionMode.LL)
            : List.of(PredictionMode.LL);
    }

    public static void main(String[] args) throws Exception {
        Serve server = new Serve(args[0], args[1], args[2]);
        InputStream in = new BufferedInputStream(System.in);
        for (int rounds; (rounds = readNumber(in)) >= 0; ) {
            CharStream[] inputs = new CharStream[readNumber(in)];
            for (int i = 0; i < inputs.length; i++) {
                byte[] bytes = in.readNBytes(readNumber(in));
                inputs[i] = CharStreams.fromString(new String(bytes, StandardCharsets.UTF_8));
            }
            System.out.println(server.answer(inputs, rounds));
        }
    }

    private String answer(CharStream[] inputs, int rounds) throws ReflectiveOperationException {
        ParserRuleContext[] trees = new ParserRuleContext[inputs.length];
        long began = System.nanoTime();
        for (int round = 0; round < rounds; round++) {
            for (int i = 0; i < inputs.length; i++) {
                trees[i] = parse(inputs[i]);
            }
        }
        StringBuilder reply = new StringBuilder().append(System.nanoTime() - began);
        for (ParserRuleContext tree : trees) {
            reply.append(' ').append(tree == null ? -1 : countNodes(tree));
        }
        return reply.toString();
    }

    /** The tree, or null if the input is rejected. */
    private ParserRuleContext parse(CharStream input) throws ReflectiveOperationException {
        input.seek(0);
        lexer.setInputStream(input);
        CommonTokenStream tokens = new CommonTokenStream(lexer);
        try {
            tokens.fill();
        } catch (ParseCancellationException noToken) {
            return null;
        }
        parser.setTokenStream(tokens);
        for (PredictionMode stage : stages) {
            parser.reset();
            parser.getInterpreter().setPredictionMode(stage);
            try {
                ParserRuleContext tree = (ParserRuleContext) start.invoke(parser);
                if (tokens.LA(1) == Token.EOF) return tree;
            } catch (InvocationTargetException thrown) {
                if (!(thrown.getCause() instanceof ParseCancellationException)) throw thrown;
            }
        }
        return null;
    }

    /** Stops the lexer, which would skip the character and go on. */
    @Override
    public void syntaxError(
            Recognizer<?, ?> from, Object symbol, int line, int column, String message,
            RecognitionException cause) {
        throw new ParseCancellationException(message);
    }

    private static int countNodes(ParserRuleContext root) {
        int count = 0;
        for (var pending = new ArrayDeque<>(List.of(root)); !pending.isEmpty(); count++) {
            pending.addAll(pending.pop().getRuleContexts(ParserRuleContext.class));
        }
        return count;
    }

    private static Object make(String name, Class<?> input) throws ReflectiveOperationException {
        return Class.forName(name).getConstructor(input).newInstance((Object) null);
    }

    /** The number on the next line, or -1 at the end of the stream. */
    private static int readNumber(InputStream in) throws IOException {
        int number = 0;
        for (int next; (next = in.read()) != '\n'; number = 10 * number + next - '0') {
            if (next < 0) return -1;
        }
        return number;
    }
}
