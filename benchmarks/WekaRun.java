import java.util.Random;
import weka.classifiers.AbstractClassifier;
import weka.classifiers.Classifier;
import weka.classifiers.Evaluation;
import weka.core.Instances;
import weka.core.converters.ConverterUtils.DataSource;

/** Arguments: an ARFF file, a number of seeds, class names. Prints one JSON line a 90 % split. */
public class WekaRun {
    public static void main(String[] args) throws Exception {
        Instances all = DataSource.read(args[0]);
        all.setClassIndex(all.numAttributes() - 1);
        for (int name = 2; name < args.length; name++) {
            for (int seed = 1; seed <= Integer.parseInt(args[1]); seed++) {
                Instances data = new Instances(all);
                data.randomize(new Random(seed));
                int size = (int) Math.round(data.size() * 0.9);
                Instances train = new Instances(data, 0, size);
                Instances test = new Instances(data, size, data.size() - size);
                Classifier model = AbstractClassifier.forName(args[name], null);
                model.buildClassifier(train);
                Evaluation result = new Evaluation(train);
                double[][] probabilities = new double[test.size()][];
                double[] firstFeature = test.attributeToDoubleArray(0);
                for (int row = 0; row < test.size(); row++) {
                    probabilities[row] = model.distributionForInstance(test.get(row));
                    result.evaluateModelOnce(probabilities[row], test.get(row));
                }
                System.out.println("{\"model\": \"" + args[name] + "\", \"seed\": " + seed
                    + ", \"first_feature\": " + java.util.Arrays.toString(firstFeature)
                    + ", \"probabilities\": " + java.util.Arrays.deepToString(probabilities)
                    + ", \"summary\": {\"correct\": " + result.correct()
                    + ", \"incorrect\": " + result.incorrect()
                    + ", \"kappa\": " + result.kappa()
                    + ", \"mae\": " + result.meanAbsoluteError()
                    + ", \"rmse\": " + result.rootMeanSquaredError()
                    + ", \"rae\": " + result.relativeAbsoluteError() / 100
                    + ", \"rrse\": " + result.rootRelativeSquaredError() / 100 + "}}");
            }
        }
    }
}
